//! The tokens: one for each role, checked on every call.

use std::path::PathBuf;
use std::sync::Arc;

use birook_proto::{Access, Role};
use subtle::ConstantTimeEq;
use tokio::sync::watch;
use tonic::service::Interceptor;
use tonic::{Request, Status};

use crate::Error;
use crate::store::Store;

/// In the order of [`Role::ALL`].
type Tokens = [String; 3];

#[derive(Clone)]
pub(crate) struct Keyring {
    tokens: watch::Sender<Tokens>,
    /// Absent in a cluster that does not listen.
    published: Option<Arc<Published>>,
}

pub(crate) struct Published {
    pub address: String,
    pub certificate: String,
    pub access_path: PathBuf,
}

/// The proof that a call came with a token that was valid then.
#[derive(Clone)]
pub(crate) struct Pass {
    role: Role,
    token: String,
    tokens: watch::Receiver<Tokens>,
}

impl Keyring {
    pub fn unpublished() -> Self {
        Self { tokens: watch::Sender::new(Role::ALL.map(|_| new_token())), published: None }
    }

    /// Takes the stored tokens, makes those that are missing, and writes the access file.
    pub fn publish(store: &mut Store, published: Published) -> Result<Self, Error> {
        let keyring = Self { published: Some(Arc::new(published)), ..Self::unpublished() };
        keyring.rotate(store, &[])?;
        Ok(keyring)
    }

    /// Replaces the tokens of `roles`. They are on disk before the access file has them, and a restart
    /// writes that file again, so a crash in between locks no one out.
    pub fn rotate(&self, store: &mut Store, roles: &[Role]) -> Result<(), Error> {
        let Some(published) = &self.published else { return Ok(()) };
        let mut tokens = Tokens::default();
        for (role, token) in Role::ALL.iter().zip(&mut tokens) {
            let name = format!("{role} token");
            *token = store.identity(&name)?.filter(|_| !roles.contains(role)).unwrap_or_else(new_token);
            store.set_identity(&name, token)?;
        }
        store.commit()?;
        // A worker that is refused looks at once for a new file, so that comes first.
        let Published { address, certificate, access_path } = &**published;
        let owner = tokens[Role::Owner as usize].clone();
        let written =
            Access::new(address.clone(), certificate.clone(), Role::Owner, owner).write(access_path);
        self.tokens.send_replace(tokens);
        written.map_err(|error| Error::Unwritable(access_path.clone(), error))
    }

    pub fn is_published(&self) -> bool {
        self.published.is_some()
    }

    pub fn access(&self, role: Role) -> Access {
        let place = self.published.as_ref().map(|known| (known.address.clone(), known.certificate.clone()));
        let (address, certificate) = place.unwrap_or_default();
        Access::new(address, certificate, role, self.token(role))
    }

    pub fn token(&self, role: Role) -> String {
        self.tokens.borrow()[role as usize].clone()
    }

    pub fn role_of(&self, token: &str) -> Option<Role> {
        let tokens = self.tokens.borrow();
        Role::ALL.into_iter().find(|&role| tokens[role as usize].as_bytes().ct_eq(token.as_bytes()).into())
    }
}

/// Refuses a call with no valid token before its body is read.
impl Interceptor for Keyring {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        let header = request.metadata().get("authorization").and_then(|value| value.to_str().ok());
        let token = header.and_then(|value| value.strip_prefix("Bearer ")).unwrap_or_default().to_owned();
        let role = self.role_of(&token).ok_or_else(not_valid)?;
        request.extensions_mut().insert(Pass { role, token, tokens: self.tokens.subscribe() });
        Ok(request)
    }
}

impl Pass {
    /// Opens a request whose token has the rights of `needed`.
    pub fn open<T>(request: Request<T>, needed: Role) -> Result<(Self, T), Status> {
        let (_, mut extensions, message) = request.into_parts();
        let pass = extensions.remove::<Self>().ok_or_else(not_valid)?;
        if !pass.role.includes(needed) {
            let role = pass.role;
            let reason =
                format!("access refused: this needs the {needed} role, and the token is the {role}'s");
            return Err(Status::permission_denied(reason));
        }
        Ok((pass, message))
    }

    /// Waits until the token is rotated.
    pub async fn revoked(&mut self) -> Status {
        match self.tokens.wait_for(|tokens| tokens[self.role as usize] != self.token).await {
            Ok(_) => not_valid(),
            Err(_) => Status::unavailable("the coordinator has stopped"),
        }
    }
}

fn not_valid() -> Status {
    Status::unauthenticated(
        "access refused: the token is missing, wrong or rotated; get a current access file",
    )
}

fn new_token() -> String {
    (0..4).map(|_| format!("{:016x}", birook_proto::random())).collect()
}
