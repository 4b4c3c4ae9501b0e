//! The birook.v1 gRPC package.
