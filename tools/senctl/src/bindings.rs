// SPDX-License-Identifier: GPL-2.0

//! What the device-tree bindings say of the module's chips.

/// The bindings, by their compatible strings.
const BINDINGS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/yaml.rs"));

/// Tells whether one of the bindings lists a compatible string.
pub fn has_binding(compatible: &str) -> bool {
    let lines = BINDINGS.iter().flat_map(|(_, text)| text.lines());
    let mut items = lines.filter_map(|line| line.rsplit_once("const: ").or(line.split_once("- ")));
    compatible.contains(',') && items.any(|(_, item)| item == compatible)
}

/// The binding of a chip that needs no firmware file, and can be on a board's connector.
pub struct ChipBinding {
    pub compatible: &'static str,
    pub name: &'static str,
    text: &'static str,
}

impl ChipBinding {
    pub fn all() -> impl Iterator<Item = Self> {
        let all = BINDINGS.iter().filter_map(|&(compatible, text)| {
            Some(Self {
                compatible,
                name: compatible.split_once(',')?.1,
                text,
            })
        });
        all.filter(|it| it.has("link-frequencies") && !it.has("firmware-name"))
    }

    pub fn has(&self, property: &str) -> bool {
        self.text.contains(&format!(" {property}:"))
    }

    pub fn is_sensor(&self) -> bool {
        self.text.contains("ctl-sen-sensor.yaml")
    }

    /// Returns the cells that come first after `before` in the example.
    fn cells(&self, before: &str) -> Vec<u32> {
        let rest = self.text.split_once(before).map_or("", |it| it.1);
        let cells = rest.split_once('>').map_or("", |it| it.0);
        cells
            .split_whitespace()
            .filter_map(|it| vendor_files::number(it).ok())
            .collect()
    }

    pub fn address(&self) -> Option<u32> {
        self.cells("reg = <").pop()
    }

    pub fn clock_hz(&self) -> Option<u32> {
        self.cells("assigned-clock-rates = <").pop()
    }

    pub fn links(&self) -> Vec<u32> {
        self.cells("link-frequencies = /bits/ 64 <")
    }

    /// Returns the name of its first supply.
    pub fn supply(&self) -> Option<&'static str> {
        self.text
            .lines()
            .find_map(|line| line.trim().strip_suffix("-supply:"))
    }
}
