// SPDX-License-Identifier: GPL-2.0

//! The actions on one link that need nothing but the lock of the links.

use super::{Links, LinksState};
use crate::{
    gmsl::input::Input,
    portable::gmsl::{
        link::{LinkAction, LinkEvent, PipeVideo, Sight},
        Pipe,
    },
};
use kernel::prelude::*;

impl Links {
    /// Carries out `action`, and returns the event for the link's state machine.
    pub(super) fn act(
        &self,
        shared: &mut LinksState,
        index: usize,
        action: LinkAction,
    ) -> Result<LinkEvent> {
        let input = self.inputs.get(index).ok_or(EINVAL)?;
        match action {
            LinkAction::Look => return self.look(shared, index, input).map(LinkEvent::Seen),
            LinkAction::CheckPipe => {
                return self
                    .check_pipe(shared, index, input)
                    .map(LinkEvent::Checked)
            }
            LinkAction::SetRate(gbps) => self.chip.set_rate(input.link, gbps)?,
            LinkAction::OpenPipe(pipe) => self.open_pipe(shared, index, input, &pipe)?,
            LinkAction::ClosePipe => self.chip.close_pipe(input.link)?,
            _ => return Err(EINVAL),
        }
        Ok(LinkEvent::Done(action))
    }

    fn look(&self, shared: &mut LinksState, index: usize, input: &Input) -> Result<Sight> {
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

    fn open_pipe(
        &self,
        shared: &mut LinksState,
        index: usize,
        input: &Input,
        pipe: &Pipe,
    ) -> Result {
        let link = shared.link(index)?;
        let repack = link.packed.take() != Some(pipe.packing);
        self.serializer(input).open_pipe(self.mode, pipe, repack)?;
        self.chip.open_pipe(input.link, pipe, repack)?;
        (link.packed, link.troubled) = (Some(pipe.packing), false);
        Ok(())
    }

    fn check_pipe(
        &self,
        shared: &mut LinksState,
        index: usize,
        input: &Input,
    ) -> Result<PipeVideo> {
        self.count_faults(shared, 1 << input.link)?;
        let link = shared.link(index)?;
        let video = if core::mem::take(&mut link.troubled) {
            PipeVideo::Corrupt
        } else if self.chip.has_video_lock(input.link)? {
            PipeVideo::Good
        } else if self.serializer(input).has_pixel_clock()? {
            PipeVideo::Corrupt
        } else {
            PipeVideo::Dark
        };
        // The packing may be what is wrong.
        link.packed = link.packed.filter(|_| video != PipeVideo::Corrupt);
        Ok(video)
    }
}
