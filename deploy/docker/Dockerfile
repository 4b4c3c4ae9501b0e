# An image that holds only birook, and needs no registry. Put a static binary beside this file first:
#
#   RUSTFLAGS="-C target-feature=+crt-static" cargo build --release --target x86_64-unknown-linux-gnu
#   cp target/x86_64-unknown-linux-gnu/release/birook deploy/docker/

# With no shell, this is the way to make folders that the user owns. New volumes inherit their owner.
FROM scratch AS folders
LABEL birook.stage=folders
WORKDIR /folders/data
WORKDIR /folders/access
WORKDIR /folders/tmp

FROM scratch
COPY --from=folders --chown=65532:65532 /folders /
COPY birook /usr/bin/birook
USER 65532:65532
ENV BIROOK_STATE=/data/state
EXPOSE 7421 7422
ENTRYPOINT ["birook"]
