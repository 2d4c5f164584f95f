//! Rows of numbers, in text or binary, as PLY, PCD and glTF store them.

use lra_input::{Error, Result, ensure, words};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float32,
    Float64,
}

impl Scalar {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::Signed(bytes) | Self::Unsigned(bytes) => bytes,
            Self::Float32 => 4,
            Self::Float64 => 8,
        }
    }
}

/// The data after a header.
pub(crate) enum Values<'a> {
    Text(std::str::SplitAsciiWhitespace<'a>),
    Binary { rest: &'a [u8], is_big_endian: bool },
}

impl Values<'_> {
    /// The next value, which may be NaN.
    pub(crate) fn next(&mut self, scalar: Scalar) -> Result<f64> {
        let cut_short = || Error::invalid("the file is cut short");
        match self {
            Self::Text(words) => {
                let word = words.next().ok_or_else(cut_short)?;
                word.parse().or_else(|_| words::number(word))
            }
            Self::Binary { rest, is_big_endian } => {
                let bytes = rest.split_off(..scalar.bytes()).ok_or_else(cut_short)?;
                let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
                let bits = match is_big_endian {
                    true => bytes.iter().fold(0, append),
                    false => bytes.iter().rev().fold(0, append),
                };
                let unused = 64 - 8 * bytes.len();
                Ok(match scalar {
                    Scalar::Unsigned(_) => bits as f64,
                    Scalar::Signed(_) => ((bits << unused) as i64 >> unused) as f64,
                    Scalar::Float32 => f32::from_bits(bits as u32).into(),
                    Scalar::Float64 => f64::from_bits(bits),
                })
            }
        }
    }

    /// Text that goes on after the announced rows would be points dropped in silence.
    pub(crate) fn finish(mut self) -> Result<()> {
        let goes_on = match &mut self {
            Self::Text(words) => words.next().is_some(),
            Self::Binary { rest, .. } => rest.iter().any(|byte| !b"\0\r\n".contains(byte)),
        };
        if goes_on {
            Err(Error::invalid("there is more data than the header announces"))
        } else {
            Ok(())
        }
    }
}

/// Splits a file after the line that starts with `keyword`.
pub(crate) fn split_header<'a>(bytes: &'a [u8], keyword: &str) -> Result<(String, &'a [u8])> {
    let mut length = 0;
    for line in bytes.split_inclusive(|&byte| byte == b'\n').take(10_000) {
        length += line.len();
        let start = line.trim_ascii_start().get(..keyword.len());
        if start.is_some_and(|start| start.eq_ignore_ascii_case(keyword.as_bytes())) {
            return Ok((
                String::from_utf8_lossy(&bytes[..length]).to_lowercase(),
                &bytes[length..],
            ));
        }
    }
    Err(Error::invalid(format!("the header does not end with `{keyword}`")))
}

/// The columns of x, y and z.
pub(crate) fn coordinate_columns(names: &[&str]) -> Result<[usize; 3]> {
    for axis in ["x", "y", "z"] {
        let count = names.iter().filter(|name| **name == axis).count();
        ensure!(count < 2, "the points have {count} fields called `{axis}`");
    }
    match ["x", "y", "z"].map(|axis| names.iter().position(|name| *name == axis)) {
        [Some(x), Some(y), Some(z)] => Ok([x, y, z]),
        _ => Err(Error::invalid("the points need the fields x, y and z")),
    }
}
