// SPDX-License-Identifier: GPL-2.0

//! What differs between the serializers.

/// One kind of serializer.
pub(crate) struct SerializerPart {
    pub(super) compatible: &'static core::ffi::CStr,
    pub(super) ids: &'static [u32],
    /// The part's only link rate, if it has just one.
    pub(crate) only_gbps: Option<u8>,
    /// The part has tunnel mode, and starts in it.
    pub(crate) tunnels: bool,
    /// The part has a second input port, whose number of lanes is set too.
    pub(super) two_ports: bool,
    /// The part takes three lanes, and a clock lane that stops.
    pub(super) flexible_input: bool,
}

const MAX96717: SerializerPart = SerializerPart {
    compatible: c"maxim,max96717",
    ids: &[0xbf],
    only_gbps: None,
    tunnels: true,
    two_ports: false,
    flexible_input: true,
};

/// Upstream's binding lists the F after a faster part, so the first match counts.
pub(super) static PARTS: [SerializerPart; 3] = [
    SerializerPart {
        compatible: c"maxim,max9295a",
        ids: &[0x91, 0x93],
        only_gbps: None,
        tunnels: false,
        two_ports: true,
        flexible_input: false,
    },
    MAX96717,
    SerializerPart {
        compatible: c"maxim,max96717f",
        ids: &[0xc8],
        only_gbps: Some(3),
        ..MAX96717
    },
];

/// Returns the part that has `id`. The chip's ID overrides its node's `compatible`.
pub(super) fn by_id(id: u32) -> Option<&'static SerializerPart> {
    PARTS.iter().find(|part| part.ids.contains(&id))
}
