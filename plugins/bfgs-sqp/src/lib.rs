//! The solver `bfgs-sqp` as a plugin.

proxhost_plugin_api::export_solver!(proxhost_solvers::bfgs_sqp::BfgsSqp);
