//! The methods. None imports another.

pub mod bfgs;
pub mod bfgs_sqp;
pub mod cprfr;
pub mod cprox;
#[cfg(feature = "dbun")]
pub mod dbun;
pub mod lmbm;
pub mod mosaic;
pub mod n1cv2;
pub mod n2fc1;
pub mod pbun;
pub mod pnew;
pub mod pvar;
pub mod ralg;
pub mod rgs;
pub mod separable;
