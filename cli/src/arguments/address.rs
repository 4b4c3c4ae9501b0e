use std::net::{IpAddr, SocketAddr, ToSocketAddrs};

/// Reads `HOST:PORT`, `HOST`, `PORT` or `:PORT`, and takes what is left out from `default`.
pub fn parse_address(text: &str, default: SocketAddr) -> Result<SocketAddr, String> {
    let port = text.strip_prefix(':').unwrap_or(text);
    if port.bytes().all(|byte| byte.is_ascii_digit()) {
        let port = port.parse().map_err(|_| "a port is a number from 0 to 65535")?;
        return Ok(SocketAddr::new(default.ip(), port));
    }
    if let Ok(ip) = text.trim_matches(['[', ']']).parse::<IpAddr>() {
        return Ok(SocketAddr::new(ip, default.port()));
    }
    let found =
        if text.contains(':') { text.to_socket_addrs() } else { (text, default.port()).to_socket_addrs() };
    // Where `localhost` has both, 127.0.0.1 is what people then connect to.
    let best = found.map_err(|error| error.to_string()).map(|found| found.min_by_key(SocketAddr::is_ipv6));
    best.and_then(|best| best.ok_or("no such host".into()))
        .map_err(|cause| format!("{cause}; give an address such as {default}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_half_of_an_address_may_be_left_out() {
        let parse = |text| parse_address(text, ([0; 4], 7).into()).map(|address| address.to_string());
        let parsed =
            ["80", ":0", "127.0.0.1", "::1", "[::1]:9", "localhost:9"].map(|text| parse(text).unwrap());
        assert_eq!(parsed, ["0.0.0.0:80", "0.0.0.0:0", "127.0.0.1:7", "[::1]:7", "[::1]:9", "127.0.0.1:9"]);
        assert!(["", "70000", "127.0.0.1:x"].map(parse).iter().all(Result::is_err));
    }
}
