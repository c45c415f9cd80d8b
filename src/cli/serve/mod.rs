//! The live page's server. It answers from memory, on loopback, and only for the watched figures.

mod http;

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use kurbo::{Point, Rect};
use serde_json::{Value, json};

use super::build::{self, Made};
use super::files::Files;
use super::messages::{Messages, render};
use super::plan::Task;
use crate::diagnostic::{Diagnostic, Error, Log};
use crate::read::list::{Nameable, part_at};
use http::{Request, Response};

const DEFAULT_PORTS: std::ops::Range<u16> = 4747..4767;
/// How long a request for news is held before it is answered with none.
const LONG_POLL: Duration = Duration::from_secs(20);
const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; frame-ancestors 'none'";
/// The page shows figures as images, in which no script runs. This holds if one is opened by itself too.
const FIGURE_POLICY: &str = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:";

pub(super) struct Server(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    news: Condvar,
}

struct State {
    /// Rises with each change, and starts from the clock so that a restart is a change too.
    version: u64,
    figures: BTreeMap<String, Figure>,
}

#[derive(Default)]
struct Figure {
    /// The last good build, and the version at which it came.
    good: Option<(Arc<Good>, u64)>,
    failed: bool,
    messages: String,
}

struct Good {
    task: Task,
    made: Made,
    /// Resolved when first asked for.
    parts: OnceLock<(Vec<Nameable>, Rect)>,
}

impl Server {
    /// An empty `port` takes the first free one of the default ports.
    pub fn start(port: &str, open: bool, messages: &Messages) -> Result<Self, Diagnostic> {
        let refuse = |why: String| {
            Diagnostic::error(format!("cannot serve on port {port}: {why}"))
                .hint("give --serve another port, or 0 for any free one")
        };
        let ports: Vec<u16> = if port.is_empty() {
            DEFAULT_PORTS.collect()
        } else {
            vec![port.parse().map_err(|_| refuse("ports end at 65535".into()))?]
        };
        let addresses: Vec<_> =
            ports.into_iter().map(|port| std::net::SocketAddr::from((Ipv4Addr::LOCALHOST, port))).collect();
        let listener = TcpListener::bind(&addresses[..]).map_err(|error| refuse(error.to_string()))?;
        let url = format!("http://{}/", listener.local_addr().map_err(|error| refuse(error.to_string()))?);
        let version = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as u64);
        let shared =
            Arc::new(Shared { state: Mutex::new(State { version, figures: BTreeMap::new() }), news: Condvar::new() });
        let serving = shared.clone();
        http::serve(listener, move |request| serving.answer(request));
        messages.tell("status", &format!("Serving {url}"));
        if let Some(error) = open.then(|| open::that_detached(&url).err()).flatten() {
            messages.diagnostics(&[
                Diagnostic::warning(format!("cannot open a browser: {error}")).hint(format!("open {url} yourself"))
            ]);
        }
        Ok(Self(shared))
    }

    pub fn show(&self, task: &Task, result: Result<Made, Error>) {
        let diagnostics = result.as_ref().map_or_else(|error| &error.diagnostics, |made| &made.warnings);
        let messages = diagnostics.iter().map(|diagnostic| render(diagnostic, false)).collect::<Vec<_>>().join("\n\n");
        self.change(|state| {
            let figure = state.figures.entry(task.name()).or_default();
            (figure.failed, figure.messages) = (result.is_err(), messages);
            if let Ok(made) = result {
                figure.good =
                    Some((Arc::new(Good { task: task.clone(), made, parts: OnceLock::new() }), state.version));
            }
        });
    }

    pub fn remove(&self, name: &str) {
        self.change(|state| _ = state.figures.remove(name));
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.0.lock();
        state.version += 1;
        change(&mut state);
        self.0.news.notify_all();
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn answer(&self, request: &Request) -> Response {
        // A site whose name resolves to 127.0.0.1 would send that name.
        let host = request.host;
        let name = host.rsplit_once(':').filter(|split| split.1.parse::<u16>().is_ok()).map_or(host, |split| split.0);
        let (status, kind, body) = if !["127.0.0.1", "localhost", "[::1]"].contains(&&name.to_ascii_lowercase()[..]) {
            ("403 Forbidden", "text/plain", "This page is served to localhost only.".into())
        } else if !["GET", "HEAD"].contains(&request.method) {
            ("405 Method Not Allowed", "text/plain", "Only GET is served.".into())
        } else {
            self.route(request.url)
                .map_or(("404 Not Found", "text/plain", "Not found.".into()), |(kind, body)| ("200 OK", kind, body))
        };
        let headers = [
            ("Content-Type", &format!("{kind}; charset=utf-8")[..]),
            ("Content-Security-Policy", if kind == "text/html" { PAGE_POLICY } else { FIGURE_POLICY }),
            ("Cache-Control", "no-store"),
            ("X-Content-Type-Options", "nosniff"),
            ("Cross-Origin-Resource-Policy", "same-origin"),
        ];
        Response { status, headers: headers.map(|(name, value)| (name, value.to_owned())).to_vec(), body }
    }

    fn route(&self, url: &str) -> Option<(&'static str, String)> {
        let (path, query) = url.split_once('?').unwrap_or((url, ""));
        let get = |key: &str| {
            let value = query.split('&').find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='))?;
            Some(percent_encoding::percent_decode_str(value).decode_utf8_lossy().into_owned())
        };
        let good = || Some(self.lock().figures.get(&get("name")?)?.good.as_ref()?.0.clone());
        match path {
            "/" => Some(("text/html", include_str!("page.html").into())),
            "/page.css" => Some(("text/css", include_str!("page.css").into())),
            "/page.js" => Some(("text/javascript", include_str!("page.js").into())),
            "/state" => Some((
                "application/json",
                self.news_since(get("since").and_then(|since| since.parse().ok())).to_string(),
            )),
            "/figure" => Some(("image/svg+xml", good()?.picture(get("overlay").is_some()))),
            "/layout" => Some(("application/json", good()?.layout().to_string())),
            "/part" => {
                let (good, point) = (good()?, Point::new(get("x")?.parse().ok()?, get("y")?.parse().ok()?));
                let part =
                    part_at(&good.parts().0, point).map(|part| json!({ "target": part.target, "label": part.label }));
                Some(("application/json", json!(part).to_string()))
            }
            _ => None,
        }
    }

    fn news_since(&self, since: Option<u64>) -> Value {
        let waited = self.news.wait_timeout_while(self.lock(), LONG_POLL, |state| Some(state.version) == since);
        let (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let entry = |(name, figure): (&String, &Figure)| {
            let (summary, version) = figure.good.as_ref().map(|(good, version)| (&good.made.summary, version)).unzip();
            json!({ "name": name, "version": version, "summary": summary, "failed": figure.failed, "messages": figure.messages })
        };
        json!({ "version": state.version, "figures": state.figures.iter().map(entry).collect::<Vec<_>>() })
    }
}

impl Good {
    fn picture(&self, overlay: bool) -> String {
        let annotated = self.made.annotated.as_ref();
        annotated
            .map_or(&self.made.source.text, |annotated| if overlay { &annotated.overlay } else { &annotated.text })
            .clone()
    }

    fn parts(&self) -> &(Vec<Nameable>, Rect) {
        self.parts.get_or_init(|| {
            let files = Files::new(self.task.input.as_deref(), self.task.tree.as_deref(), false, &|_| ());
            build::parts(&self.made.source, &files, &mut Log::default()).unwrap_or_default()
        })
    }

    fn layout(&self) -> Value {
        let annotated = self.made.annotated.as_ref();
        let canvas = annotated.map_or_else(|| self.parts().1, |annotated| annotated.canvas);
        let report: Value =
            annotated.and_then(|annotated| serde_json::from_str(&annotated.report).ok()).unwrap_or_default();
        json!({ "canvas": [canvas.x0, canvas.y0, canvas.width(), canvas.height()], "labels": report["labels"].as_array().unwrap_or(&Vec::new()) })
    }
}
