//! The solver `dbun` as a plugin.

proxhost_plugin_api::export_solver!(proxhost_solvers::dbun::Dbun);
