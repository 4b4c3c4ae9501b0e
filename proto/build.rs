//! Generates the gRPC code with protox, so that no system `protoc` is needed.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use prost::Message;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=birook");
    let descriptors = protox::compile(["birook/v1/cluster.proto", "birook/v1/work.proto"], ["."])?;
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("descriptors.bin"), descriptors.encode_to_vec())?;
    tonic_prost_build::configure()
        .build_transport(false)
        .boxed(".birook.v1.LedgerPart.part.header")
        .compile_fds(descriptors)?;
    Ok(())
}
