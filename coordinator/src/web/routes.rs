//! The routes, who may read them, and what a browser may do with the answers.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::Router;
use axum::extract::{FromRequestParts, Query, State};
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::map_response;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use birook_problems::{Layout, Picture};
use birook_proto::{Role, v1};
use serde::Deserialize;
use tokio::time::MissedTickBehavior;

use super::history::{History, SAMPLE_PERIOD};
use super::load::Load;
use super::metrics;
use super::view::{self, Focus, View};
use crate::{Observer, Snapshot};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; \
    img-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
const LAYOUTS_KEPT: usize = 256;

pub struct Site {
    observer: Observer,
    history: Mutex<History>,
    /// By job and model hash, because reading one means parsing the whole model.
    layouts: Mutex<HashMap<(u64, String), Layout>>,
}

pub fn router(site: Arc<Site>) -> Router {
    let file = |kind, text| get(move || async move { ([(header::CONTENT_TYPE, kind)], text) });
    Router::new()
        .route("/", get(page))
        .route("/metrics", get(metrics))
        .route("/healthz", get(health))
        .route("/page.css", file("text/css; charset=utf-8", include_str!("assets/page.css")))
        .route("/page.js", file("text/javascript; charset=utf-8", include_str!("assets/page.js")))
        .route("/icon.svg", file("image/svg+xml", include_str!("assets/icon.svg")))
        .layer(map_response(confine))
        .with_state(site)
}

/// The address of the page holds a token, so it must not be passed on or stored.
async fn confine(mut response: Response) -> Response {
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// A request that may see statistics.
#[derive(Deserialize)]
struct Viewer {
    token: Option<String>,
    job: Option<u64>,
}

impl FromRequestParts<Arc<Site>> for Viewer {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, site: &Arc<Site>) -> Result<Self, Response> {
        let Query(viewer) = Query::<Self>::try_from_uri(&parts.uri).map_err(IntoResponse::into_response)?;
        let bearer = parts.headers.get(header::AUTHORIZATION).and_then(|value| {
            let (scheme, token) = value.to_str().ok()?.split_once(' ')?;
            scheme.eq_ignore_ascii_case("bearer").then_some(token)
        });
        let token = viewer.token.as_deref().or(bearer);
        let status = match token.and_then(|token| site.observer.role_of(token.trim())) {
            Some(role) if role.includes(Role::Viewer) => return Ok(viewer),
            Some(_) => StatusCode::FORBIDDEN,
            None => StatusCode::UNAUTHORIZED,
        };
        let body = Html(view::locked(token.is_some()).into_string());
        Err((status, [(header::WWW_AUTHENTICATE, "Bearer")], body).into_response())
    }
}

type Answer<T> = Result<T, (StatusCode, String)>;

async fn page(State(site): State<Arc<Site>>, viewer: Viewer) -> Answer<Html<String>> {
    let snapshot = site.snapshot().await?;
    let oldest_running = snapshot.jobs.iter().find(|job| job.is_running());
    let focus = match viewer.job.or(oldest_running.or(snapshot.jobs.last()).map(|job| job.id)) {
        Some(id) => site.focus(id).await,
        None => None,
    };
    let history = lock(&site.history).clone();
    let view = View { snapshot, history, focus, chosen: viewer.job, token: viewer.token };
    Ok(Html(view.render().into_string()))
}

async fn metrics(State(site): State<Arc<Site>>, _: Viewer) -> Answer<impl IntoResponse> {
    Ok(([(header::CONTENT_TYPE, metrics::CONTENT_TYPE)], metrics::encode(&site.snapshot().await?)))
}

/// For probes, which carry no token. It answers only if the scheduler does.
async fn health(State(site): State<Arc<Site>>) -> Answer<&'static str> {
    site.snapshot().await.map(|_| "ok\n")
}

impl Site {
    pub fn new(observer: Observer) -> Self {
        Self { observer, history: Mutex::default(), layouts: Mutex::default() }
    }

    pub async fn record_history(&self) {
        let mut ticks = tokio::time::interval(SAMPLE_PERIOD);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        loop {
            ticks.tick().await;
            if let Ok(snapshot) = self.observer.snapshot().await {
                lock(&self.history).push(Load::of(&snapshot.workers).nodes_per_second);
            }
        }
    }

    async fn snapshot(&self) -> Answer<Snapshot> {
        let stopping = |_| (StatusCode::SERVICE_UNAVAILABLE, "the coordinator is stopping\n".into());
        self.observer.snapshot().await.map_err(stopping)
    }

    async fn focus(&self, id: u64) -> Option<Focus> {
        let job = self.observer.job(id).await.ok()?;
        let tree = self.observer.tree(id).await.ok()?;
        Some(Focus { solution: self.picture(&job).await, job, tree })
    }

    async fn picture(&self, job: &v1::Job) -> Option<Picture> {
        let values = &job.solution.as_ref()?.reported;
        let key = (job.id, job.model_hash.clone());
        if let Some(layout) = lock(&self.layouts).get(&key) {
            return Some(layout.draw(values));
        }
        let layout = self.observer.instance(job.id).await.ok()?.layout;
        let mut layouts = lock(&self.layouts);
        if layouts.len() == LAYOUTS_KEPT {
            layouts.clear();
        }
        Some(layouts.entry(key).or_insert(layout).draw(values))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
