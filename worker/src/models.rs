//! Models, fetched by hash and kept for a while.

use std::collections::VecDeque;
use std::sync::Arc;

use birook_proto::{WorkClient, model_hash, v1};
use birook_solver::Model;
use tonic::{Code, Status};

/// Older models are dropped once the JSON of all passes this size.
const CACHE_BYTES: usize = 4 << 20;

struct Cached {
    hash: String,
    model: Arc<Model>,
    bytes: usize,
}

pub(crate) struct Models {
    client: WorkClient,
    cache: VecDeque<Cached>,
}

impl Models {
    pub fn new(client: WorkClient) -> Self {
        Self { client, cache: VecDeque::new() }
    }

    /// The outer error ends the session; the inner one is a reason why this model cannot be searched.
    pub async fn get(&mut self, hash: &str) -> Result<Result<Arc<Model>, String>, Status> {
        if let Some(cached) = self.cache.iter().rfind(|cached| cached.hash == hash) {
            return Ok(Ok(cached.model.clone()));
        }
        let json = match self.client.get_model(v1::GetModelRequest { model_hash: hash.into() }).await {
            Ok(response) => response.into_inner().model_json,
            Err(status) if status.code() == Code::NotFound => return Ok(Err(status.message().into())),
            Err(status) => return Err(status),
        };
        let hash = hash.to_owned();
        let parsed = tokio::task::spawn_blocking(move || parse(hash, &json)).await;
        Ok(parsed.unwrap_or_else(|error| Err(error.to_string())).map(|cached| self.keep(cached)))
    }

    fn keep(&mut self, cached: Cached) -> Arc<Model> {
        let model = cached.model.clone();
        self.cache.push_back(cached);
        while self.cache.len() > 2 && self.cache.iter().map(|kept| kept.bytes).sum::<usize>() > CACHE_BYTES {
            self.cache.pop_front();
        }
        model
    }
}

fn parse(hash: String, json: &[u8]) -> Result<Cached, String> {
    if model_hash(json) != hash {
        return Err("the model does not have the hash that it was asked for by".into());
    }
    let model: Model = serde_json::from_slice(json)
        .map_err(|error| format!("cannot read the model ({error}): upgrade this worker"))?;
    model.validate().map_err(|error| error.to_string())?;
    Ok(Cached { hash, model: Arc::new(model), bytes: json.len() })
}
