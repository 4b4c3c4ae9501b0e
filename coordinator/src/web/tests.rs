//! The routes, over real HTTP against a real coordinator.

use birook_proto::Role;
use birook_proto::v1::submit_request::Problem;
use birook_proto::v1::{CatalogueProblem, RotateTokensRequest, SubmitRequest};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::*;
use crate::{Config, Coordinator};

struct Served {
    coordinator: Coordinator,
    address: SocketAddr,
    link: String,
    _state: tempfile::TempDir,
}

fn any_port() -> Option<SocketAddr> {
    Some((Ipv4Addr::LOCALHOST, 0).into())
}

impl Served {
    async fn start() -> Self {
        let state = tempfile::tempdir().unwrap();
        let config = Config { state: state.path().into(), listen: any_port(), advertise: None };
        let coordinator = Coordinator::start(config).await.unwrap();
        let page = Page::bind(any_port()).await.unwrap();
        let (address, link) = (page.address, page.link(&coordinator.observer()));
        tokio::spawn(page.serve(coordinator.observer()));
        Self { coordinator, address, link, _state: state }
    }

    /// The status, and the whole answer with its headers.
    async fn send(&self, request: &str, role: Option<Role>) -> (u16, String) {
        let header =
            role.map(|role| format!("Authorization: Bearer {}\r\n", self.coordinator.access(role).token));
        let mut stream = TcpStream::connect(self.address).await.unwrap();
        let request = format!("{request} HTTP/1.0\r\n{}\r\n", header.unwrap_or_default());
        stream.write_all(request.as_bytes()).await.unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).await.unwrap();
        (answer[9..12].parse().unwrap(), answer)
    }

    async fn follow_link(&self, suffix: &str) -> (u16, String) {
        let target = self.link.strip_prefix(&format!("http://{}", self.address)).unwrap();
        self.send(&format!("GET {target}{suffix}"), None).await
    }

    async fn owner(&self) -> birook_proto::Client {
        birook_proto::connect(&self.coordinator.access(Role::Owner)).await.unwrap()
    }

    async fn submit(&self, name: &str) {
        let problem = Problem::Catalogue(CatalogueProblem { name: "queens:12".into(), ..Default::default() });
        let request = SubmitRequest { problem: Some(problem), name: name.into(), ..Default::default() };
        self.owner().await.submit(request).await.unwrap();
    }
}

#[tokio::test]
async fn statistics_need_the_token_of_a_viewer_or_an_owner() {
    let served = Served::start().await;
    served.submit("private").await;
    for path in ["/", "/metrics"] {
        for (query, role, expected) in [
            ("", None, 401),
            ("?token=", None, 401),
            ("?token=wrong", None, 401),
            ("", Some(Role::Worker), 403),
            ("", Some(Role::Viewer), 200),
            ("", Some(Role::Owner), 200),
        ] {
            let (status, answer) = served.send(&format!("GET {path}{query}"), role).await;
            assert_eq!(status, expected, "{path}{query} as {role:?}");
            assert_eq!(answer.contains("running"), status == 200);
        }
        assert_eq!(served.send(&format!("POST {path}"), Some(Role::Owner)).await.0, 405);
    }
    for path in ["/healthz", "/page.css", "/page.js", "/icon.svg"] {
        assert_eq!(served.send(&format!("GET {path}"), None).await.0, 200, "{path}");
    }
}

#[tokio::test]
async fn the_link_works_until_the_token_is_rotated() {
    let served = Served::start().await;
    let (status, page) = served.follow_link("").await;
    assert_eq!(status, 200);
    for part in ["No job yet", "No worker is connected", "default-src 'none'", "no-referrer", "no-store"] {
        assert!(page.contains(part), "{part} is not in {page}");
    }
    let rotation = RotateTokensRequest { roles: vec![birook_proto::v1::Role::Viewer.into()] };
    served.owner().await.rotate_tokens(rotation).await.unwrap();
    assert_eq!(served.follow_link("").await.0, 401);
}

#[tokio::test]
async fn the_address_chooses_the_job() {
    let served = Served::start().await;
    served.submit("first").await;
    served.submit("<second>").await;
    assert!(served.follow_link("").await.1.contains("<h2>Job 1:"));
    let (_, second) = served.follow_link("&job=2").await;
    assert!(second.contains("<h2>Job 2:") && second.contains("&lt;second&gt;"));
    for absent in [3, u64::MAX] {
        assert!(served.follow_link(&format!("&job={absent}")).await.1.contains("There is no job"));
    }
    assert_eq!(served.follow_link("&job=-1").await.0, 400);
}

#[tokio::test]
async fn more_jobs_make_no_more_series() {
    let served = Served::start().await;
    let series = async || {
        let (_, answer) = served.send("GET /metrics", Some(Role::Viewer)).await;
        answer.lines().filter(|line| line.starts_with("birook_")).map(str::to_owned).collect::<Vec<_>>()
    };
    served.submit("a").await;
    let before = series().await;
    served.submit("b").await;
    let after = series().await;
    assert_eq!(before.len(), after.len());
    assert!(after.contains(&"birook_jobs{state=\"running\"} 2".into()), "{after:?}");
}

#[tokio::test]
async fn a_taken_address_is_an_error_only_if_it_was_asked_for() {
    let first = Page::bind(None).await.unwrap();
    let second = Page::bind(None).await.unwrap();
    assert!(first.address.ip().is_loopback() && second.address.ip().is_loopback());
    let refusal = Page::bind(Some(first.address)).await.err().unwrap().to_string();
    assert!(refusal.contains(&first.address.to_string()) && refusal.contains("--http"));
}
