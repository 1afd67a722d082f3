// SPDX-License-Identifier: GPL-2.0

//! The actions on one link that need nothing but the lock of the links.

use super::{Links, Shared};
use crate::{
    gmsl::input::Input,
    portable::gmsl::{
        link::{Action, Event, Sight, Video},
        Pipe,
    },
};
use kernel::prelude::*;

impl Links {
    /// Carries `action` out, and returns what the link is to be told.
    pub(super) fn act(&self, shared: &mut Shared, index: usize, action: Action) -> Result<Event> {
        let input = self.inputs.get(index).ok_or(EINVAL)?;
        match action {
            Action::Look => return self.look(shared, index, input).map(Event::Seen),
            Action::CheckPipe => return self.check_pipe(shared, index, input).map(Event::Checked),
            Action::SetRate(gbps) => self.chip.set_rate(input.link, gbps)?,
            Action::OpenPipe(pipe) => self.open_pipe(shared, index, input, &pipe)?,
            Action::ClosePipe => self.chip.close_pipe(input.link)?,
            _ => return Err(EINVAL),
        }
        Ok(Event::Done(action))
    }

    fn look(&self, shared: &mut Shared, index: usize, input: &Input) -> Result<Sight> {
        let (link, serializer) = (shared.link(index)?, self.serializer(input));
        Ok(if self.chip.locked_links(1 << input.link)? == 0 {
            Sight::NoLock
        } else if link.machine.is_up() && serializer.answers()? {
            serializer.flush(&mut link.settings)?;
            Sight::Camera
        } else {
            Sight::NoSerializer
        })
    }

    fn open_pipe(&self, shared: &mut Shared, index: usize, input: &Input, pipe: &Pipe) -> Result {
        let link = shared.link(index)?;
        let repack = link.packed.take() != Some(pipe.packing);
        self.serializer(input).open_pipe(self.mode, pipe, repack)?;
        self.chip.open_pipe(input.link, pipe, repack)?;
        (link.packed, link.troubled) = (Some(pipe.packing), false);
        Ok(())
    }

    fn check_pipe(&self, shared: &mut Shared, index: usize, input: &Input) -> Result<Video> {
        self.count_faults(shared, 1 << input.link)?;
        let link = shared.link(index)?;
        let video = if core::mem::take(&mut link.troubled) {
            Video::Corrupt
        } else if self.chip.has_video_lock(input.link)? {
            Video::Good
        } else if self.serializer(input).has_pixel_clock()? {
            Video::Corrupt
        } else {
            Video::Dark
        };
        // The packing may be what is wrong.
        link.packed = link.packed.filter(|_| video != Video::Corrupt);
        Ok(video)
    }
}
