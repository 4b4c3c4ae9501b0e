use std::ffi::OsString;

#[derive(clap::Args, Clone, Debug, Default)]
pub struct AccessArgs {
    /// The cluster's access file [default: $BIROOK_ACCESS, a path or the content; then the default state folder]
    #[arg(long, value_name = "FILE")]
    pub access: Option<OsString>,
}
