//! The live page's server. It answers from memory, on loopback, and only for the watched figures.

mod gate;
mod http;

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use kurbo::{Point, Rect};
use serde_json::{Value, json};

use super::build::Made;
use super::events::Wake;
use super::files::Files;
use super::list;
use super::messages::{Messages, render};
use super::plan::Task;
use crate::diagnostic::{Diagnostic, Error};
use crate::read::bitmap::OPENING;
use crate::read::pointer::Parts;
use gate::Gate;
use http::{Request, Response};

const DEFAULT_PORTS: std::ops::Range<u16> = 4747..4767;
/// How long a request for news is held before it is answered with none.
const LONG_POLL: Duration = Duration::from_secs(20);
const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; frame-ancestors 'none'";
/// The page shows figures as images, in which no script runs. This holds if one is opened by itself too.
const FIGURE_POLICY: &str = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:";

const EDITOR: [(&str, &str); 8] = [
    ("main.js", include_str!("editor/main.js")),
    ("server.js", include_str!("editor/server.js")),
    ("model.js", include_str!("editor/model.js")),
    ("handles.js", include_str!("editor/handles.js")),
    ("gestures.js", include_str!("editor/gestures.js")),
    ("form.js", include_str!("editor/form.js")),
    ("list.js", include_str!("editor/list.js")),
    ("keys.js", include_str!("editor/keys.js")),
];

pub(super) struct Server(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    news: Condvar,
    /// Only under `--edit`.
    gate: Option<Gate>,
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
    /// Whether there is an edit to undo, and one to redo.
    can_step: [bool; 2],
}

struct Good {
    task: Task,
    made: Made,
    /// Resolved when first asked for.
    parts: OnceLock<Parts>,
}

impl Server {
    /// An empty `port` takes the first free one of the default ports.
    pub fn start(port: &str, open: bool, edits: Option<Sender<Wake>>, messages: &Messages) -> Result<Self, Diagnostic> {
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
        let address = listener.local_addr().map_err(|error| refuse(error.to_string()))?;
        let gate = edits.map(|edits| Gate::new(address.port(), edits)).transpose()?;
        let url = format!(
            "http://{address}/{}",
            gate.as_ref().map_or(String::new(), |gate| format!("?token={}", gate.token))
        );
        let version = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as u64);
        let shared = Arc::new(Shared {
            state: Mutex::new(State { version, figures: BTreeMap::new() }),
            news: Condvar::new(),
            gate,
        });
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

    pub fn show(&self, task: &Task, result: Result<Made, Error>, can_step: [bool; 2]) {
        let diagnostics = result.as_ref().map_or_else(|error| &error.diagnostics, |made| &made.warnings);
        let messages = diagnostics.iter().map(|diagnostic| render(diagnostic, false)).collect::<Vec<_>>().join("\n\n");
        self.change(|state| {
            let figure = state.figures.entry(task.name()).or_default();
            (figure.failed, figure.messages, figure.can_step) = (result.is_err(), messages, can_step);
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
        let host = request.header("host");
        let name = host.rsplit_once(':').filter(|split| split.1.parse::<u16>().is_ok()).map_or(host, |split| split.0);
        let (status, kind, body) = if !["127.0.0.1", "localhost", "[::1]"].contains(&&name.to_ascii_lowercase()[..]) {
            ("403 Forbidden", "text/plain", "This page is served to localhost only.".into())
        } else if let Some(gate) = self.gate.as_ref().filter(|_| (request.method, request.url) == ("POST", "/edit")) {
            let (status, body) = gate.pass(request);
            (status, "application/json", body)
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
            ("Referrer-Policy", "same-origin"),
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
            "/editor.css" => Some(("text/css", include_str!("editor/editor.css").into())),
            "/page.js" => Some(("text/javascript", include_str!("page.js").into())),
            "/state" => Some((
                "application/json",
                self.news_since(get("since").and_then(|since| since.parse().ok())).to_string(),
            )),
            "/figure" => Some(("image/svg+xml", good()?.picture(get("overlay").is_some()))),
            "/layout" => Some(("application/json", good()?.layout().to_string())),
            "/part" => {
                let number = |key: &str| get(key)?.parse().ok();
                let part = good()?.part(Point::new(number("x")?, number("y")?), number("reach").unwrap_or(0.0));
                Some(("application/json", part.to_string()))
            }
            "/parts" => Some(("application/json", good()?.names().to_string())),
            _ => {
                let module = EDITOR.iter().find(|module| path.strip_prefix("/editor/") == Some(module.0))?;
                Some(("text/javascript", module.1.into()))
            }
        }
    }

    fn news_since(&self, since: Option<u64>) -> Value {
        let waited = self.news.wait_timeout_while(self.lock(), LONG_POLL, |state| Some(state.version) == since);
        let (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let entry = |(name, figure): (&String, &Figure)| {
            let (summary, version) = figure.good.as_ref().map(|(good, version)| (&good.made.summary, version)).unzip();
            json!({ "name": name, "version": version, "summary": summary, "failed": figure.failed, "messages": figure.messages, "canStep": figure.can_step })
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

    fn parts(&self) -> &Parts {
        self.parts.get_or_init(|| {
            let files = Files::new(self.task.input.as_deref(), self.task.tree.as_deref(), false, &|_| ());
            list::parts(&self.made.source, &files).unwrap_or_default()
        })
    }

    fn part(&self, point: Point, reach: f64) -> Value {
        self.parts().at(point, reach).map_or(Value::Null, |part| {
            let (target, label) = part.name.as_ref().map(|name| (&name.target, &name.label)).unzip();
            json!({ "target": target, "label": label, "outline": part.outline() })
        })
    }

    fn names(&self) -> Value {
        let names = self.parts().names();
        names
            .map(|(name, bounds)| json!({ "target": name.target, "label": name.label, "box": sides(bounds) }))
            .collect()
    }

    fn layout(&self) -> Value {
        let annotated = self.made.annotated.as_ref();
        let canvas = annotated.map_or_else(|| self.parts().canvas, |annotated| annotated.canvas);
        let report: Value =
            annotated.and_then(|annotated| serde_json::from_str(&annotated.report).ok()).unwrap_or_default();
        json!({
            "canvas": sides(canvas),
            "labels": report["labels"].as_array().unwrap_or(&Vec::new()),
            "origins": annotated.map_or(&[][..], |annotated| &annotated.origins),
            "regions": annotated.map_or(&[][..], |annotated| &annotated.regions),
            "legend": annotated.iter().flat_map(|it| &it.legend).map(|(id, rect)| (id.clone(), json!(sides(*rect)))).collect::<Value>(),
            "isImage": self.made.source.text.starts_with(OPENING),
        })
    }
}

fn sides(rect: Rect) -> [f64; 4] {
    [rect.x0, rect.y0, rect.width(), rect.height()]
}
