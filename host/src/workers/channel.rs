use std::io::{self, BufReader, Read, Write};
use std::os::unix::net::UnixStream;

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Messages over a socket, each with its length in front.
pub struct Channel(BufReader<Line>);

/// The socket apart from its buffer, which would cost a forked child page faults to free.
struct Line(Option<UnixStream>);

impl Line {
    fn socket(&mut self) -> io::Result<&mut UnixStream> {
        self.0.as_mut().ok_or_else(|| io::ErrorKind::NotConnected.into())
    }
}

impl Read for Line {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.socket()?.read(buffer)
    }
}

impl Channel {
    pub fn new(socket: UnixStream) -> Self {
        Self(BufReader::new(Line(Some(socket))))
    }

    pub fn send(&mut self, message: &impl Serialize) -> io::Result<()> {
        let mut frame = postcard::to_extend(message, vec![0; 8]).map_err(io::Error::other)?;
        let length = frame.len() as u64 - 8;
        frame[..8].copy_from_slice(&length.to_le_bytes());
        self.0.get_mut().socket()?.write_all(&frame)
    }

    pub fn receive<T: DeserializeOwned>(&mut self) -> io::Result<T> {
        let socket = &mut self.0;
        let mut length = [0; 8];
        socket.read_exact(&mut length)?;
        let mut frame = Vec::new();
        socket.take(u64::from_le_bytes(length)).read_to_end(&mut frame)?;
        postcard::from_bytes(&frame).map_err(io::Error::other)
    }

    /// Closes a forked child's copy, so that a plugin's stray write can't reach the host.
    pub fn hang_up(&mut self) {
        self.0.get_mut().0 = None;
    }
}
