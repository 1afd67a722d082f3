// SPDX-License-Identifier: GPL-2.0

//! Running a driver's own C gives its description, and reading a piece of one is never silently wrong.

mod folder;

use std::fs;

use folder::{has_all, Folder, FIXTURES};

/// Holds the made-up driver of `family` as `cam.c`, and the V4L2 driver's header in `headers`.
fn driver(test: &str, family: &str) -> Folder {
    let (folder, read) = (Folder::new(test), |name| {
        fs::read(format!("{FIXTURES}/drivers/{name}.txt")).unwrap()
    });
    fs::create_dir_all(folder.0.join("headers")).unwrap();
    folder
        .put("cam.c", read(family))
        .put("headers/cam_tables.h", read("v4l2-header"));
    folder
}

impl Folder {
    /// Returns the draft and its warnings, after it has passed the check.
    #[track_caller]
    fn draft(&self, arguments: &str) -> (String, String) {
        let (code, draft, warnings) = self.run(&format!("sensor new {arguments}"));
        assert_eq!(code, 0, "{warnings}");
        self.put("draft.toml", &draft).ok("sensor check draft.toml");
        (draft, warnings)
    }

    /// Returns the draft of a piece of a driver, and its warnings.
    fn piece(&self, text: &str) -> (String, String) {
        let (_, draft, warnings) = self.put("f.c", text).run("sensor new f.c --address 0x22");
        (draft, warnings)
    }

    #[track_caller]
    fn sends(&self, text: &str, options: &str, expected: &str) {
        let said = self
            .put("f.c", text)
            .ok(format!("script run --dry-run f.c {options}").trim());
        let lines =
            Vec::from_iter(said.lines().filter(|line| !line.starts_with("not sent"))).join(" | ");
        assert_eq!(
            lines
                .replace("write to ", "")
                .replace("0x", "")
                .replace(['[', ']', ','], ""),
            expected
        );
    }
}

#[test]
fn a_v4l2_driver_gives_a_whole_description() {
    let (draft, warnings) = driver("drivers-v4l2", "v4l2").draft("cam.c -I headers --address 0x10");
    has_all(&draft, &[
        "clock = 26000000\n",
        "[id]\nregister = 0x4002\nbytes = 2\nvalues = [0x1234, 0x1235]\n",
        "[frame_length]\nregister = 0x4110\nbytes = 2\nmax = 0x7000\n",
        "register = 0x4120\nbytes = 3\nbyte_order = \"low-first\"\noffset = -1\nshift = 4\nfrom_end = true\nmin = 2\nmargin = 12\n",
        "register = 0x4130\nbytes = 2\nlaw = \"linear\"\nunit = 64  # a guess",
        "[hold]\nbefore = [[0x4001, 0x01]]\nafter = [[0x4001, 0x00]]\n",
        "[mirror]\nregister = 0x4140\nmask = 0x04\ninverted = true\nmoves_order = true\n",
        "start = [[0x4000, 0x05]]\nstop = [[0x4000, 0x04]]\n",
        "name = \"Bars\"\nrows = [{ register = 0x4150, mask = 0x80, value = 0x80 }]",
        "size = [800, 600]\nformat = \"BGGR10\"\nlanes = 2\nlink_frequency = 320000000\nfps = 25.0\nframe_length = 700\nmin_frame_length = 620\n",
        "\"cam_pll\", \"cam_small\"",
        "cam_pll = [[0x4100, 0x01], [0x4102, 0x01, 0x2c], { wait_us = 1500 }]",
    ]);
    assert_eq!(warnings, "warning: headers/cam_tables.h:12: the table cam_spare is left out, as no linear mode loads it\n");
}

#[test]
fn the_files_of_a_driver_come_by_name_or_by_folder() {
    let folder = driver("drivers-files", "v4l2");
    let (draft, _) = folder.draft("cam.c -I headers --address 0x10");
    assert_eq!(
        folder.draft("cam.c headers/cam_tables.h --address 0x10").0,
        draft
    );
    assert_eq!(folder.draft(". headers --address 0x10").0, draft);
    folder.refuses("sensor new cam.c", "cam.c:");
    folder
        .put("other.c", folder.get("cam.c"))
        .refuses("sensor new . headers", "this is a second driver");
}

#[test]
fn what_a_draft_cannot_hold_is_named() {
    let folder = driver("drivers-named", "v4l2");
    let draft = |option: &str| folder.draft(&format!("cam.c -I headers --address 0x10 {option}"));
    let (_, warnings) =
        draft("-DEXTRA=cci_write(cam->map,CCI_REG8(0x4190),cam->exposure->val,NULL);");
    has_all(
        &warnings,
        &[
            "the exposure also changes 0x4190",
            "mode 2 differs from the driver in 0x4190",
        ],
    );
    let (text, warnings) = draft("-DGAIN(code)=(code>64?lookup(code):64)");
    has_all(
        &warnings,
        &["cam.c:46: the gain is left out: this write to register 0x4130 depends on \"lookup\""],
    );
    assert!(!text.contains("[gain]"));
    has_all(
        &draft("-DGAIN(code)=(code<128?code:0x100|code/4)").0,
        &[
            "registers = [0x4130, 0x4131]",
            "[127, 0x00, 0x7f]",
            "[128, 0x01, 0x20]",
            "[132, 0x01, 0x21]",
        ],
    );
    has_all(
        &draft("--like imx219").1,
        &["the driver has its [exposure] at 0x4120, and imx219 at 0x015a"],
    );
    folder.refuses(
        "sensor new cam.c -I headers -DEXTRA=while(1);",
        "does not end within",
    );
}

#[test]
fn a_novatek_driver_gives_its_linear_modes() {
    let folder = driver("drivers-novatek", "novatek");
    let (draft, warnings) = folder.draft("cam.c");
    assert_eq!(warnings, "warning: cam.c: the mode 1288x728 is left out: it has HDR, or is not linear in another way\n");
    has_all(
        &draft,
        &[
            "address = 0x36\n",
            "[frame_length]\nregister = 0x4110\nbytes = 2\n",
            "[exposure]\nregister = 0x4120\nbytes = 2\nmin = 3\nmargin = 6\n",
            "law = \"linear\"\nunit = 128\nmax = 2048\n",
            "[flip]\nregister = 0x4140\nmask = 0x20\nmoves_order = false  # a guess",
            "start = [[0x0100, 0x01], { wait_ms = 10 }]\nstop = [[0x0100, 0x00]]",
        ],
    );
    // Red is at the corner of the active part, which is in an odd column.
    has_all(
        &folder.ok("sensor check draft.toml"),
        &[
            "1288x728 GRBG10 at 25.00 frames a second, from a clock of 27 MHz",
            "on 2 lanes at 200 MHz",
        ],
    );
    folder.put(
        "cam.c",
        folder.get("cam.c").replace("TYPE_MIPI", "TYPE_LVDS"),
    );
    folder.refuses("sensor new cam.c", "its interface is not MIPI");
}

#[test]
fn an_ingenic_driver_gives_its_pages_and_its_table_of_gains() {
    let (draft, warnings) = driver("drivers-ingenic", "ingenic").draft("cam.c");
    assert!(!warnings.contains("differs"), "{warnings}");
    has_all(&draft, &[
        "address = 0x37\nwidths = [8, 8]\nbursts = false\n",
        "register = 0xf0\nbytes = 2\nvalues = [0x2143]",
        "[exposure]\nregister = 0x03\nbytes = 2\nmin = 2\nmargin = 4\ndelay = 2\n",
        "table = [[1000, 0x00, 0x40], [1500, 0x00, 0x60], [2000, 0x01, 0x40], [4000, 0x03, 0x40]]",
        "[settings]\nbefore = [[0xfe, 0x00]]\n",
        "start = [[0xfe, 0x03], [0x10, 0x90]]\nstop = [[0xfe, 0x03], [0x10, 0x00]]",
    ]);
}

#[test]
fn a_source_s_own_writer_says_what_its_rows_mean() {
    let (folder, at) = (Folder::new("drivers-writer"), "--address 0x22");
    let select = "u8 id = 0x44; int select(int fd) { return ioctl(fd, I2C_SLAVE_FORCE, id >> 1); }";
    folder.sends(
        &format!("{select} void load(int pipe) {{ cam_write(pipe, 0x4100, 0x11); }}"),
        "",
        "22: 41 00 11",
    );
    let value_first = "u16 t[][2] = { {0x11, 0x4100}, {0x33, 0x5200} };
        void load(int pipe) { for (int i = 0; i < 2; i++) cam_write(pipe, t[i][1], t[i][0]); }";
    folder.sends(value_first, at, "22: 41 00 11 | 22: 52 00 33");
    let with_wait = |wait: &str| {
        format!("#define REG_DELAY 0xfe\n#define REG_NULL 0xff
        struct row {{ u8 addr; u8 val; }} t[] = {{ {{0x21, 0x11}}, {{REG_DELAY, 200}}, {{0x22, 0x33}}, {{REG_NULL, 0}} }};
        void load(void *chip, struct row *r) {{
            for (; r->addr != REG_NULL; r++) if (r->addr == REG_DELAY) {wait}; else cam_put(chip, r->addr, r->val);
        }}")
    };
    folder.sends(
        &with_wait("udelay(r->val)"),
        at,
        "22: 21 11 | wait 0.2 ms | 22: 22 33",
    );
    folder.sends(
        &with_wait("msleep(25)"),
        at,
        "22: 21 11 | wait 25 ms | 22: 22 33",
    );
    let numeric = "struct row { u16 reg, data; } t[] = { {0x21, 0x11}, {0xffff, 0x0c}, {0x00, 0x00} };
        void load(int bus) {
            for (int i = 0; i < ARRAY_SIZE(t); i++)
                if (t[i].reg == 0xffff) msleep(t[i].data); else i2c_smbus_write_byte_data(bus, t[i].reg, t[i].data);
        }";
    folder.sends(numeric, at, "22: 21 11 | wait 12 ms | 22: 00 00");
    let later = "void load(int pipe) { reset(pipe); cam_write(pipe, 0x4100, 0x11); }
        void reset(int pipe) { cam_write(pipe, 0x4000, 0x01); delay_ms(4); }";
    folder.sends(
        later,
        "--address 0x22 --table load",
        "22: 40 00 01 | wait 4 ms | 22: 41 00 11",
    );
    let named = "void load(void) { write_sensor(0x6028, 0x4000); write_sensor_8(0x0100, 1); write_reg16(0x3012, 100); }";
    folder.sends(
        named,
        "--address 0x22 --widths 16,16",
        "22: 60 28 40 00 | 22: 01 00 01 | 22: 30 12 00 64",
    );
}

#[test]
fn a_write_that_is_left_out_is_named() {
    let folder = Folder::new("drivers-omitted");
    let said = |text: &str| folder.put("f", text).run("script check f --address 0x36").2;
    has_all(&said("struct reg regs[] = { {0x3000, 1} };\nvoid start(void) { write_array(regs); write_reg(0x3034, 0x1a); }"), &["f:2: start writes too"]);
    has_all(
        &said("regs = [(0x3000, 1)]\nsensor.write_reg(0x0100, 1)"),
        &["f:2: "],
    );
    has_all(
        &said("regs = [(0x3000, 1), (0x3001, 2)]\ndel regs[1]"),
        &["error: f:2: "],
    );
    has_all(
        &said("void init(void) { write_reg(0x01, 0x20, 0x55); }"),
        &["error: f:1: ", "a page"],
    );
    has_all(
        &said("[a]\nREG= 0x301A, 0x2058\nBITFIELD= 0x301A, 0x04, 1"),
        &["error: f:3: ", "another width"],
    );
    let read = "i2ctransfer -y 1 w2@0x50 0x10 0x01 r1\n";
    has_all(
        &said(&format!("{read}i2ctransfer -y 1 w3@0x50 0x30 0x00 1")),
        &["f:1: 0x10 0x01 is taken for the register"],
    );
    folder.sends(
        &format!("{read}i2ctransfer -y 1 w2@0x50 0x20 2"),
        "",
        "50: 10 01 | 50: 20 02",
    );
}

#[test]
fn a_piece_of_a_driver_loads_the_tables_that_its_modes_list() {
    let folder = Folder::new("drivers-listed");
    let table = |name: &str| format!("struct reg {name}[] = {{ {{0x4200, {}}} }};\n", name.len());
    let tables = String::from_iter(
        [
            "global_2",
            "global_1600x1200",
            "small",
            "linear_1600x1200",
            "hdr",
            "deinit",
        ]
        .map(table),
    );
    let (draft, warnings) = folder.piece(&format!("{tables}
        struct reg on[] = {{ {{0x0100, 0x01}} }};
        struct reg off[] = {{ {{0x0100, 0x00}} }};
        struct mode modes[] = {{
            {{ .width = 800, .height = 600, .lanes = 2, .first = global_2, .rows = small }},
            {{ .width = 1624, .height = 1218, .lanes = 4, .hdr_mode = NO_HDR, .first = global_1600x1200, .rows = linear_1600x1200 }},
            {{ .width = 1624, .height = 1218, .hdr_mode = HDR_X2, .first = global_1600x1200, .rows = hdr }},
        }};"));
    has_all(
        &draft,
        &[
            "size = [800, 600]\n",
            "lanes = 2\n",
            "setup = [\"global_2\", \"small\"]",
            "size = [1624, 1218]\n",
            "setup = [\"global_1600x1200\", \"linear_1600x1200\"]",
            "start = [[0x0100, 0x01]]\nstop = [[0x0100, 0x00]]",
        ],
    );
    assert_eq!(draft.matches("[[mode]]").count(), 2);
    has_all(
        &warnings,
        &[
            "the mode 1624x1218 is left out: it has HDR",
            "no mode loads the table deinit",
        ],
    );

    let (draft, _) = folder.piece(
        "struct reg mode_1600x1200[] = { {0x4220, 0x10} };
        struct reg mode_800x600[] = { {0x4200, 0x01}, {0x0100, 0x01}, {0x4220, 0x04} };",
    );
    has_all(
        &draft,
        &[
            "[stream]\nstart = [[0x0100, 0x01]]\n",
            "setup = [\"mode_1600x1200\"]\n\n",
            "setup = [\"mode_800x600\"]\nstart = [[0x0100, 0x01], [0x4220, 0x04]]",
        ],
    );
}

#[test]
fn a_mode_is_compared_with_its_own_rows() {
    let folder = Folder::new("drivers-rows");
    let text = "version = 1\nname = \"cam\"\naddress = 0x36\nwidths = [16, 8]
        [[mode]]\nsize = [1280, 720]\nformat = \"RGGB10\"\nlanes = 2\nlink_frequency = 400_000_000\nclock = 24_000_000
        fps = 30\nframe_length = 750\nsetup = [[0x3808, 0x05, 0x00, 0x02, 0xd0], [0x380e, 0x02, 0xee]]";
    let warnings = |text: &str| folder.put("s.toml", text).run("sensor check s.toml").2;
    assert!(!warnings(text).contains("its rows set"));
    has_all(
        &warnings(&text.replace("0xd0", "0xd8").replace("0xee", "0xf0")),
        &[
            "s.toml:6: mode 1: its rows set a size of 1280x728",
            "s.toml:12: mode 1: its rows set a frame length of 752",
        ],
    );
    has_all(
        &folder
            .put("s.toml", text.replace("\"cam\"", "\"imx219\""))
            .ok("sensor helper s.toml"),
        &["None is needed"],
    );
}
