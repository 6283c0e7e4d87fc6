//! A resource server on coapcore, on a free loopback port.
//!
//!     coapcore-rs TOKEN_KEY HINTS CLOCK_FILE
//!
//! The first two are hex. CLOCK_FILE holds the seconds by which the clock runs ahead, so that a
//! test can expire a token without waiting. Every path serves one shared value: only coapcore
//! decides who may use it.

use std::net::UdpSocket;
use std::time::{SystemTime, UNIX_EPOCH};

use coap_handler::Handler;
use coap_message::error::RenderableOnMinimal;
use coap_message::{Code, MinimalWritableMessage, MutableWritableMessage, ReadableMessage};
use coap_message_implementations::{inmemory, inmemory_write};
use coap_message_utils::Error;
use coap_numbers::code;
use coapcore::seccfg::ConfigBuilder;
use rand_core::TryRngCore;

const MAX_DATAGRAM: usize = 1152;

struct Value(Vec<u8>);

impl Handler for Value {
    type RequestData = u8;
    type ExtractRequestError = Error;
    type BuildResponseError<M: MinimalWritableMessage> = M::UnionError;

    fn extract_request_data<M: ReadableMessage>(&mut self, request: &M) -> Result<u8, Error> {
        match request.code().into() {
            code::GET => Ok(code::CONTENT),
            code::PUT => {
                self.0 = request.payload().to_vec();
                Ok(code::CHANGED)
            }
            _ => Err(Error::method_not_allowed()),
        }
    }

    fn estimate_length(&mut self, _: &u8) -> usize {
        self.0.len()
    }

    fn build_response<M: MutableWritableMessage>(
        &mut self,
        response: &mut M,
        status: u8,
    ) -> Result<(), M::UnionError> {
        response.set_code(M::Code::new(status)?);
        if status == code::CONTENT {
            response.set_payload(&self.0)?;
        }
        Ok(())
    }
}

struct Clock {
    file: String,
}

impl coapcore::time::TimeProvider for Clock {
    fn now(&mut self) -> (u64, Option<u64>) {
        let text = std::fs::read_to_string(&self.file).expect("the clock file");
        let ahead: u64 = text.trim().parse().expect("seconds in the clock file");
        let date = SystemTime::now().duration_since(UNIX_EPOCH).expect("a date after 1970");
        let now = date.as_secs() + ahead;
        (now, Some(now))
    }
}

fn from_hex(text: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&text[at..at + 2], 16).expect("hex");
    (0..text.len()).step_by(2).map(byte).collect()
}

/// Writes the response's code, options and payload, and gives the length of the last two.
fn respond(
    handler: &mut impl Handler,
    request: &inmemory::Message,
    status: &mut u8,
    tail: &mut [u8],
) -> usize {
    let mut response = inmemory_write::Message::new(status, tail);
    match handler.extract_request_data(request) {
        Ok(data) => handler.build_response(&mut response, data).expect("a response"),
        Err(error) => error.render(&mut response).expect("an error response"),
    }
    response.finish()
}

/// The piggybacked answer to a confirmable request (RFC 7252 section 3). Others get none.
fn answer(handler: &mut impl Handler, datagram: &[u8]) -> Option<Vec<u8>> {
    const CONFIRMABLE: u8 = 0x40;
    const ACKNOWLEDGEMENT: u8 = 0x60;

    let token_length = datagram.first()?.checked_sub(CONFIRMABLE).filter(|&length| length <= 8)?;
    let (head, rest) = datagram.split_at_checked(4 + usize::from(token_length))?;
    if head[1] == code::EMPTY {
        return None;
    }
    let mut reply = head.to_vec();
    let mut tail = [0; MAX_DATAGRAM];
    reply[0] = ACKNOWLEDGEMENT | token_length;
    let request = inmemory::Message::new(head[1], rest);
    let length = respond(handler, &request, &mut reply[1], &mut tail);
    reply.extend_from_slice(&tail[..length]);
    Some(reply)
}

fn main() -> std::io::Result<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let [key, hints, clock_file] = &words[..] else {
        panic!("usage: coapcore-rs TOKEN_KEY HINTS CLOCK_FILE");
    };
    let config = ConfigBuilder::new()
        .with_aif_symmetric_as_aesccm256(from_hex(key).try_into().expect("a key of 32 bytes"))
        .with_request_creation_hints(from_hex(hints).leak());
    let mut handler = coapcore::OscoreEdhocHandler::new(
        Value(b"21.5".to_vec()),
        config,
        || lakers_crypto_rustcrypto::Crypto::new(rand_core_06::OsRng),
        rand_core::OsRng.unwrap_err(),
        Clock { file: clock_file.clone() },
    );

    let socket = UdpSocket::bind("127.0.0.1:0")?;
    println!("listening on coap://{}", socket.local_addr()?);
    let mut datagram = [0; MAX_DATAGRAM];
    loop {
        let (length, sender) = socket.recv_from(&mut datagram)?;
        if let Some(reply) = answer(&mut handler, &datagram[..length]) {
            socket.send_to(&reply, sender)?;
        }
    }
}
