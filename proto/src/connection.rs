//! Authenticated channels to a coordinator.

use std::error::Error;
use std::time::Duration;

use tonic::metadata::{Ascii, MetadataValue};
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint};
use tonic::{Code, Request, Status};

use crate::limits::{HEARTBEAT, MAX_CLIENT_MESSAGE_BYTES, SILENCE};
use crate::{Access, v1};

/// The name in every coordinator's certificate. The certificate itself is pinned, so hosts may be renamed.
pub const SERVER_NAME: &str = "birook";
const CONNECT_DEADLINE: Duration = Duration::from_secs(5);
/// Until an answer begins; a stream may then go on for as long as the peer answers pings.
const CALL_DEADLINE: Duration = Duration::from_secs(300);

/// Cheap to clone. It reconnects by itself on the next call after a broken one.
pub type Client = v1::cluster_client::ClusterClient<InterceptedService<Channel, Bearer>>;
pub type WorkClient = v1::work_client::WorkClient<InterceptedService<Channel, Bearer>>;

#[derive(Debug, thiserror::Error)]
pub enum ConnectError {
    #[error(
        "no coordinator answers at {address} ({cause}): start `birook coordinator`, or give it a host \
         that this machine can reach with --advertise"
    )]
    Unreachable { address: String, cause: String },
    #[error("the server at {0} is not the coordinator of this access file: get its current access.json")]
    WrongCertificate(String),
    #[error("the access file's {0} is damaged: get a new copy from the coordinator")]
    Damaged(&'static str),
}

/// Adds the token to each call.
#[derive(Clone)]
pub struct Bearer(MetadataValue<Ascii>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        request.metadata_mut().insert("authorization", self.0.clone());
        Ok(request)
    }
}

#[derive(Clone)]
pub struct Connection {
    channel: Channel,
    bearer: Bearer,
}

impl Connection {
    pub fn new(channel: Channel, token: &str) -> Result<Self, ConnectError> {
        let mut value: MetadataValue<Ascii> =
            format!("Bearer {token}").parse().map_err(|_| ConnectError::Damaged("token"))?;
        value.set_sensitive(true);
        Ok(Self { channel, bearer: Bearer(value) })
    }

    pub async fn open(access: &Access) -> Result<Self, ConnectError> {
        let mut channel = dial(&access.address, &access.certificate).await;
        // Many machines cannot resolve their own name.
        if let (Err(_), Some((host, port))) = (&channel, access.address.rsplit_once(':'))
            && gethostname::gethostname() == host
        {
            channel = dial(&format!("127.0.0.1:{port}"), &access.certificate).await.or(channel);
        }
        Self::new(channel?, &access.token)
    }

    pub fn client(&self) -> Client {
        v1::cluster_client::ClusterClient::with_interceptor(self.channel.clone(), self.bearer.clone())
            .max_decoding_message_size(MAX_CLIENT_MESSAGE_BYTES)
    }

    pub fn work_client(&self) -> WorkClient {
        v1::work_client::WorkClient::with_interceptor(self.channel.clone(), self.bearer.clone())
            .max_decoding_message_size(MAX_CLIENT_MESSAGE_BYTES)
    }
}

/// Connects at once, so that an absent coordinator is an error here and not at the first call.
pub async fn connect(access: &Access) -> Result<Client, ConnectError> {
    Ok(Connection::open(access).await?.client())
}

async fn dial(address: &str, certificate: &str) -> Result<Channel, ConnectError> {
    let tls = ClientTlsConfig::new()
        .ca_certificate(Certificate::from_pem(certificate))
        .domain_name(SERVER_NAME)
        .timeout(CONNECT_DEADLINE);
    let endpoint = Endpoint::from_shared(format!("https://{address}"))
        .map_err(|_| ConnectError::Damaged("address"))?
        .tls_config(tls)
        .map_err(|_| ConnectError::Damaged("certificate"))?
        .connect_timeout(CONNECT_DEADLINE)
        .timeout(CALL_DEADLINE)
        .http2_keep_alive_interval(HEARTBEAT)
        .keep_alive_timeout(SILENCE)
        .keep_alive_while_idle(true);
    endpoint.connect().await.map_err(|error| match root_cause(&error) {
        cause if cause.contains("certificate") => ConnectError::WrongCertificate(address.to_owned()),
        cause => ConnectError::Unreachable { address: address.to_owned(), cause },
    })
}

fn root_cause(error: &(dyn Error + 'static)) -> String {
    std::iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error).to_string()
}

/// A failed call in words: the coordinator's own message, or what happened to the connection.
pub fn explain(status: &Status) -> String {
    match status.source() {
        Some(cause) => format!("lost the connection to the coordinator ({})", root_cause(cause)),
        None if status.code() == Code::Ok || status.message().is_empty() => status.code().to_string(),
        None => status.message().to_owned(),
    }
}
