//! The ways in which a run ends without a result.

pub enum Failure {
    /// Exit 2, with this on standard error.
    Message(String),
    /// The reader of standard output has had enough.
    ClosedPipe,
}

impl From<eland::Error> for Failure {
    fn from(error: eland::Error) -> Failure {
        Failure::Message(error.to_string())
    }
}
