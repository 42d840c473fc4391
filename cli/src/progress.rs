//! The progress bar, which appears only on a terminal and only when a run is long, and the log.

use std::io::{IsTerminal, stderr};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use eland::Progress;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::fmt::time::uptime;

const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// Prints each of the library's spans with its time, as it ends.
pub fn start_log() {
    let log = tracing_subscriber::fmt().with_writer(stderr).with_max_level(LevelFilter::DEBUG);
    let log = log.with_span_events(FmtSpan::CLOSE).with_timer(uptime());
    // This fails only if an earlier step of a chain has started it.
    log.with_level(false).with_target(false).try_init().ok();
}

/// Clears the bar when dropped.
pub struct Display {
    bar: ProgressBar,
    finished: Arc<(Mutex<bool>, Condvar)>,
    ticker: Option<JoinHandle<()>>,
}

impl Display {
    pub fn start() -> Option<Display> {
        let style = ProgressStyle::with_template("{spinner} {msg:9} {wide_bar} {elapsed}")
            .ok()
            .filter(|_| stderr().is_terminal())?;
        let (bar, finished) = (
            ProgressBar::hidden().with_style(style),
            Arc::new((Mutex::new(false), Condvar::new())),
        );
        let (ticking, flag) = (bar.clone(), Arc::clone(&finished));
        let ticker = std::thread::spawn(move || {
            let is_running_after = |pause: Duration| {
                let guard = flag.0.lock().unwrap_or_else(PoisonError::into_inner);
                flag.1
                    .wait_timeout_while(guard, pause, |finished| !*finished)
                    .is_ok_and(|(_, wait)| wait.timed_out())
            };
            if is_running_after(DELAY) {
                ticking.set_draw_target(ProgressDrawTarget::stderr());
            }
            while is_running_after(TICK) {
                ticking.tick();
            }
        });
        Some(Display { bar, finished, ticker: Some(ticker) })
    }

    pub fn callback(&self) -> impl Fn(Progress) + Send + Sync + 'static {
        let bar = self.bar.clone();
        move |progress| {
            bar.set_message(progress.stage.name());
            bar.set_length(progress.total.max(1) as u64);
            bar.set_position(progress.done as u64);
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        *self.finished.0.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.finished.1.notify_one();
        self.ticker.take().map(JoinHandle::join);
        self.bar.finish_and_clear();
    }
}
