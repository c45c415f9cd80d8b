//! Lets through the edits of this run's own page, and nobody else's.

use std::sync::mpsc::{Sender, channel};

use serde_json::json;

use super::http::Request;
use crate::cli::events::{Edit, Wake};
use crate::diagnostic::Diagnostic;

pub(super) struct Gate {
    /// It stands in the printed address, and in no answer.
    pub token: String,
    port: u16,
    edits: Sender<Wake>,
}

impl Gate {
    pub fn new(port: u16, edits: Sender<Wake>) -> Result<Self, Diagnostic> {
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| {
            Diagnostic::error(format!("cannot make a token for --edit: {error}"))
                .hint("use --serve, and edit the labels file")
        })?;
        Ok(Self { token: secret.iter().map(|byte| format!("{byte:02x}")).collect(), port, edits })
    }

    fn admits(&self, request: &Request) -> bool {
        let (host, token) = (request.header("host"), request.header("x-annotate-token"));
        // In the same time wherever a guess goes wrong.
        let difference = token.bytes().zip(self.token.bytes()).fold(0, |difference, (a, b)| difference | (a ^ b));
        token.len() == self.token.len()
            && difference == 0
            && host.rsplit_once(':').map_or(Ok(80), |split| split.1.parse()) == Ok(self.port)
            && request.header("origin").strip_prefix("http://") == Some(host)
    }

    /// The status, and JSON that says why if the edit was not made.
    pub fn pass(&self, request: &Request) -> (&'static str, String) {
        let refusal = |message: &str, hint: &str| json!([{ "message": message, "hint": hint }]).to_string();
        if !self.admits(request) {
            return (
                "403 Forbidden",
                refusal("this page may not edit", "open the address that `annotate --edit` printed last"),
            );
        }
        let Ok(edit) = serde_json::from_slice(request.body) else {
            return ("400 Bad Request", refusal("this is no edit", "reload the page"));
        };
        let (sender, outcome) = channel();
        _ = self.edits.send(Wake::Edit(Edit(edit, sender)));
        match outcome.recv() {
            Ok(Ok(())) => ("200 OK", "[]".into()),
            Ok(Err(error)) => {
                let errors = error.diagnostics.iter().filter(|diagnostic| diagnostic.is_error);
                (
                    "409 Conflict",
                    errors
                        .map(|it| json!({ "message": it.message, "hint": it.hint }))
                        .collect::<serde_json::Value>()
                        .to_string(),
                )
            }
            Err(_) => ("503 Service Unavailable", refusal("annotate has stopped", "start it again")),
        }
    }
}
