//! A stream's position to and from bytes.

use super::Stream;
use crate::files::container::{self, Content};
use crate::model::{Match, Model};
use crate::numeric::BLOCK;
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::Layout;

impl Stream {
    /// A checkpoint: the stream's seed, id, options and position, without its model.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        // Inside a block, the position is that block's start and the rows handed out.
        let (block, used, state) = match self.used {
            BLOCK => (self.next_block, 0, &self.state),
            used => (self.next_block.wrapping_sub(1), used, &self.buffer_state),
        };
        container::seal(Content::Checkpoint, |out| {
            self.model.identity()?.write(out)?;
            out.word(&self.options.to_string())?;
            let key = self.setup.key;
            [key.seed, key.id, block, used as u64, self.substreams.used]
                .into_iter()
                .try_for_each(|n| out.u64(n))?;
            out.f64s(state)
        })
    }

    /// A stream that goes on from a checkpoint with identical values. A checkpoint of another
    /// model is refused. Where one of an older release cannot tell, the stream has a
    /// [`warning`](Self::warning).
    pub fn from_bytes(model: &Model, bytes: &[u8]) -> Result<Self> {
        container::open(bytes, Content::Checkpoint, |input, version| {
            let another = || error!(Format, "it was made for another model");
            let doubt = match model.compare(input, version)? {
                Match::Same => None,
                Match::Other => return Err(another()),
                Match::Unknown(reason) => Some(reason),
            };
            let options = input.word()?.parse()?;
            let mut stream = Self::new(model, input.u64()?, input.u64()?, &options)?;
            let (block, used, substreams, state) =
                (input.u64()?, input.count()?, input.u64()?, input.f64s()?);
            let has_shape =
                state.len() == stream.state.len() && stream.workers[0].sampler.accepts(&state);
            if !has_shape && doubt.is_some() {
                return Err(another());
            }
            let valid = has_shape && used < BLOCK;
            ensure!(valid, Format, "its position is not one that this model has");
            (stream.next_block, stream.substreams.used, stream.state) = (block, substreams, state);
            if used > 0 {
                stream.refill(Layout::RowMajor)?;
                stream.used = used;
                ensure!(used <= stream.good, Format, "its position is past the series' end");
            }
            stream.warn("checkpoint", doubt);
            Ok(stream)
        })
    }
}
