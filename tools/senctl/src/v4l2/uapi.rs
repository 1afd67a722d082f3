// SPDX-License-Identifier: GPL-2.0

//! The structures and requests of V4L2. `generate-uapi` writes this file from Linux's headers.

#![allow(non_camel_case_types, non_snake_case, non_upper_case_globals)]
#![allow(clippy::all, clippy::undocumented_unsafe_blocks)]

pub const V4L2_SEL_TGT_CROP: u32 = 0;
pub const V4L2_CID_USER_BASE: u32 = 9963776;
pub const V4L2_CID_EXPOSURE: u32 = 9963793;
pub const V4L2_CID_HFLIP: u32 = 9963796;
pub const V4L2_CID_VFLIP: u32 = 9963797;
pub const V4L2_CID_CAMERA_CLASS_BASE: u32 = 10094848;
pub const V4L2_CID_VBLANK: u32 = 10356993;
pub const V4L2_CID_HBLANK: u32 = 10356994;
pub const V4L2_CID_ANALOGUE_GAIN: u32 = 10356995;
pub const V4L2_CID_TEST_PATTERN: u32 = 10422531;
pub const V4L2_CID_DIGITAL_GAIN: u32 = 10422533;
pub const V4L2_CAP_VIDEO_CAPTURE: u32 = 1;
pub const V4L2_CAP_VIDEO_CAPTURE_MPLANE: u32 = 4096;
pub const V4L2_BUF_FLAG_ERROR: u32 = 64;
pub const V4L2_CTRL_WHICH_CUR_VAL: u32 = 0;
pub const V4L2_EVENT_CTRL: u32 = 3;
pub const V4L2_EVENT_SOURCE_CHANGE: u32 = 5;
pub const V4L2_CHIP_MATCH_SUBDEV: u32 = 4;
pub const V4L2_SUBDEV_ROUTE_FL_ACTIVE: u32 = 1;
pub const V4L2_SUBDEV_CLIENT_CAP_STREAMS: u32 = 1;
pub const MEDIA_ENT_ID_FLAG_NEXT: u32 = 2147483648;
pub const MEDIA_PAD_FL_SINK: u32 = 1;
pub const MEDIA_PAD_FL_SOURCE: u32 = 2;
pub const MEDIA_LNK_FL_ENABLED: u32 = 1;
pub const MEDIA_LNK_FL_IMMUTABLE: u32 = 2;
pub const MEDIA_LNK_FL_LINK_TYPE: u32 = 4026531840;
pub const MEDIA_LNK_FL_DATA_LINK: u32 = 0;
pub const MEDIA_ENT_TYPE_MASK: u32 = 16711680;
pub const MEDIA_ENT_T_DEVNODE: u32 = 65536;
pub type __u8 = core::ffi::c_uchar;
pub type __u16 = core::ffi::c_ushort;
pub type __s32 = core::ffi::c_int;
pub type __u32 = core::ffi::c_uint;
pub type __s64 = core::ffi::c_longlong;
pub type __u64 = core::ffi::c_ulonglong;
pub type __kernel_time64_t = core::ffi::c_longlong;
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct __kernel_timespec {
    pub tv_sec: __kernel_time64_t,
    pub tv_nsec: core::ffi::c_longlong,
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct __kernel_sock_timeval {
    pub tv_sec: __s64,
    pub tv_usec: __s64,
}
#[repr(C)]
#[repr(align(4))]
pub struct v4l2_ctrl_h264_sps {
    pub _bindgen_opaque_blob: [u32; 262usize],
}
impl Default for v4l2_ctrl_h264_sps {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(2))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_h264_pps {
    pub _bindgen_opaque_blob: [u16; 6usize],
}
#[repr(C)]
#[repr(align(1))]
pub struct v4l2_ctrl_h264_scaling_matrix {
    pub _bindgen_opaque_blob: [u8; 480usize],
}
impl Default for v4l2_ctrl_h264_scaling_matrix {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(2))]
pub struct v4l2_ctrl_h264_pred_weights {
    pub _bindgen_opaque_blob: [u16; 386usize],
}
impl Default for v4l2_ctrl_h264_pred_weights {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(4))]
pub struct v4l2_ctrl_h264_slice_params {
    pub _bindgen_opaque_blob: [u32; 38usize],
}
impl Default for v4l2_ctrl_h264_slice_params {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(8))]
pub struct v4l2_ctrl_h264_decode_params {
    pub _bindgen_opaque_blob: [u64; 70usize],
}
impl Default for v4l2_ctrl_h264_decode_params {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(8))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_fwht_params {
    pub _bindgen_opaque_blob: [u64; 5usize],
}
#[repr(C)]
#[repr(align(8))]
pub struct v4l2_ctrl_vp8_frame {
    pub _bindgen_opaque_blob: [u64; 154usize],
}
impl Default for v4l2_ctrl_vp8_frame {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(4))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_mpeg2_sequence {
    pub _bindgen_opaque_blob: [u32; 3usize],
}
#[repr(C)]
#[repr(align(8))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_mpeg2_picture {
    pub _bindgen_opaque_blob: [u64; 4usize],
}
#[repr(C)]
#[repr(align(1))]
pub struct v4l2_ctrl_mpeg2_quantisation {
    pub _bindgen_opaque_blob: [u8; 256usize],
}
impl Default for v4l2_ctrl_mpeg2_quantisation {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(8))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_hevc_sps {
    pub _bindgen_opaque_blob: [u64; 5usize],
}
#[repr(C)]
#[repr(align(8))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_hevc_pps {
    pub _bindgen_opaque_blob: [u64; 8usize],
}
#[repr(C)]
#[repr(align(8))]
pub struct v4l2_ctrl_hevc_slice_params {
    pub _bindgen_opaque_blob: [u64; 35usize],
}
impl Default for v4l2_ctrl_hevc_slice_params {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(8))]
pub struct v4l2_ctrl_hevc_decode_params {
    pub _bindgen_opaque_blob: [u64; 41usize],
}
impl Default for v4l2_ctrl_hevc_decode_params {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(1))]
pub struct v4l2_ctrl_hevc_scaling_matrix {
    pub _bindgen_opaque_blob: [u8; 1000usize],
}
impl Default for v4l2_ctrl_hevc_scaling_matrix {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(8))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_vp9_frame {
    pub _bindgen_opaque_blob: [u64; 21usize],
}
#[repr(C)]
#[repr(align(1))]
pub struct v4l2_ctrl_vp9_compressed_hdr {
    pub _bindgen_opaque_blob: [u8; 2040usize],
}
impl Default for v4l2_ctrl_vp9_compressed_hdr {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(4))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_av1_sequence {
    pub _bindgen_opaque_blob: [u32; 3usize],
}
#[repr(C)]
#[repr(align(4))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_av1_tile_group_entry {
    pub _bindgen_opaque_blob: [u32; 4usize],
}
#[repr(C)]
#[repr(align(8))]
pub struct v4l2_ctrl_av1_frame {
    pub _bindgen_opaque_blob: [u64; 223usize],
}
impl Default for v4l2_ctrl_av1_frame {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(2))]
pub struct v4l2_ctrl_av1_film_grain {
    pub _bindgen_opaque_blob: [u16; 97usize],
}
impl Default for v4l2_ctrl_av1_film_grain {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[repr(align(2))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_hdr10_cll_info {
    pub _bindgen_opaque_blob: [u16; 2usize],
}
#[repr(C)]
#[repr(align(4))]
#[derive(Default, Copy, Clone)]
pub struct v4l2_ctrl_hdr10_mastering_display {
    pub _bindgen_opaque_blob: [u32; 6usize],
}
pub const V4L2_FIELD_ANY: v4l2_field = 0;
pub const V4L2_FIELD_NONE: v4l2_field = 1;
pub const V4L2_FIELD_TOP: v4l2_field = 2;
pub const V4L2_FIELD_BOTTOM: v4l2_field = 3;
pub const V4L2_FIELD_INTERLACED: v4l2_field = 4;
pub const V4L2_FIELD_SEQ_TB: v4l2_field = 5;
pub const V4L2_FIELD_SEQ_BT: v4l2_field = 6;
pub const V4L2_FIELD_ALTERNATE: v4l2_field = 7;
pub const V4L2_FIELD_INTERLACED_TB: v4l2_field = 8;
pub const V4L2_FIELD_INTERLACED_BT: v4l2_field = 9;
pub type v4l2_field = core::ffi::c_uint;
pub const V4L2_BUF_TYPE_VIDEO_CAPTURE: v4l2_buf_type = 1;
pub const V4L2_BUF_TYPE_VIDEO_OUTPUT: v4l2_buf_type = 2;
pub const V4L2_BUF_TYPE_VIDEO_OVERLAY: v4l2_buf_type = 3;
pub const V4L2_BUF_TYPE_VBI_CAPTURE: v4l2_buf_type = 4;
pub const V4L2_BUF_TYPE_VBI_OUTPUT: v4l2_buf_type = 5;
pub const V4L2_BUF_TYPE_SLICED_VBI_CAPTURE: v4l2_buf_type = 6;
pub const V4L2_BUF_TYPE_SLICED_VBI_OUTPUT: v4l2_buf_type = 7;
pub const V4L2_BUF_TYPE_VIDEO_OUTPUT_OVERLAY: v4l2_buf_type = 8;
pub const V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE: v4l2_buf_type = 9;
pub const V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE: v4l2_buf_type = 10;
pub const V4L2_BUF_TYPE_SDR_CAPTURE: v4l2_buf_type = 11;
pub const V4L2_BUF_TYPE_SDR_OUTPUT: v4l2_buf_type = 12;
pub const V4L2_BUF_TYPE_META_CAPTURE: v4l2_buf_type = 13;
pub const V4L2_BUF_TYPE_META_OUTPUT: v4l2_buf_type = 14;
pub const V4L2_BUF_TYPE_PRIVATE: v4l2_buf_type = 128;
pub type v4l2_buf_type = core::ffi::c_uint;
pub const V4L2_MEMORY_MMAP: v4l2_memory = 1;
pub const V4L2_MEMORY_USERPTR: v4l2_memory = 2;
pub const V4L2_MEMORY_OVERLAY: v4l2_memory = 3;
pub const V4L2_MEMORY_DMABUF: v4l2_memory = 4;
pub type v4l2_memory = core::ffi::c_uint;
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_rect {
    pub left: __s32,
    pub top: __s32,
    pub width: __u32,
    pub height: __u32,
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_fract {
    pub numerator: __u32,
    pub denominator: __u32,
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_area {
    pub width: __u32,
    pub height: __u32,
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_capability {
    pub driver: [__u8; 16usize],
    pub card: [__u8; 32usize],
    pub bus_info: [__u8; 32usize],
    pub version: __u32,
    pub capabilities: __u32,
    pub device_caps: __u32,
    pub reserved: [__u32; 3usize],
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_pix_format {
    pub width: __u32,
    pub height: __u32,
    pub pixelformat: __u32,
    pub field: __u32,
    pub bytesperline: __u32,
    pub sizeimage: __u32,
    pub colorspace: __u32,
    pub priv_: __u32,
    pub flags: __u32,
    pub __bindgen_anon_1: v4l2_pix_format__bindgen_ty_1,
    pub quantization: __u32,
    pub xfer_func: __u32,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_pix_format__bindgen_ty_1 {
    pub ycbcr_enc: __u32,
    pub hsv_enc: __u32,
}
impl Default for v4l2_pix_format__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_pix_format {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_fmtdesc {
    pub index: __u32,
    pub type_: __u32,
    pub flags: __u32,
    pub description: [__u8; 32usize],
    pub pixelformat: __u32,
    pub mbus_code: __u32,
    pub reserved: [__u32; 3usize],
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_timecode {
    pub type_: __u32,
    pub flags: __u32,
    pub frames: __u8,
    pub seconds: __u8,
    pub minutes: __u8,
    pub hours: __u8,
    pub userbits: [__u8; 4usize],
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_requestbuffers {
    pub count: __u32,
    pub type_: __u32,
    pub memory: __u32,
    pub capabilities: __u32,
    pub flags: __u8,
    pub reserved: [__u8; 3usize],
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_plane {
    pub bytesused: __u32,
    pub length: __u32,
    pub m: v4l2_plane__bindgen_ty_1,
    pub data_offset: __u32,
    pub reserved: [__u32; 11usize],
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_plane__bindgen_ty_1 {
    pub mem_offset: __u32,
    pub userptr: core::ffi::c_ulong,
    pub fd: __s32,
}
impl Default for v4l2_plane__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_plane {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_buffer {
    pub index: __u32,
    pub type_: __u32,
    pub bytesused: __u32,
    pub flags: __u32,
    pub field: __u32,
    pub timestamp: __kernel_sock_timeval,
    pub timecode: v4l2_timecode,
    pub sequence: __u32,
    pub memory: __u32,
    pub m: v4l2_buffer__bindgen_ty_1,
    pub length: __u32,
    pub reserved2: __u32,
    pub __bindgen_anon_1: v4l2_buffer__bindgen_ty_2,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_buffer__bindgen_ty_1 {
    pub offset: __u32,
    pub userptr: core::ffi::c_ulong,
    pub planes: *mut v4l2_plane,
    pub fd: __s32,
}
impl Default for v4l2_buffer__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_buffer__bindgen_ty_2 {
    pub request_fd: __s32,
    pub reserved: __u32,
}
impl Default for v4l2_buffer__bindgen_ty_2 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_buffer {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_clip {
    pub c: v4l2_rect,
    pub next: *mut v4l2_clip,
}
impl Default for v4l2_clip {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_window {
    pub w: v4l2_rect,
    pub field: __u32,
    pub chromakey: __u32,
    pub clips: *mut v4l2_clip,
    pub clipcount: __u32,
    pub bitmap: *mut core::ffi::c_void,
    pub global_alpha: __u8,
}
impl Default for v4l2_window {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C, packed)]
#[derive(Copy, Clone)]
pub struct v4l2_bt_timings {
    pub width: __u32,
    pub height: __u32,
    pub interlaced: __u32,
    pub polarities: __u32,
    pub pixelclock: __u64,
    pub hfrontporch: __u32,
    pub hsync: __u32,
    pub hbackporch: __u32,
    pub vfrontporch: __u32,
    pub vsync: __u32,
    pub vbackporch: __u32,
    pub il_vfrontporch: __u32,
    pub il_vsync: __u32,
    pub il_vbackporch: __u32,
    pub standards: __u32,
    pub flags: __u32,
    pub picture_aspect: v4l2_fract,
    pub cea861_vic: __u8,
    pub hdmi_vic: __u8,
    pub reserved: [__u8; 46usize],
}
impl Default for v4l2_bt_timings {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C, packed)]
#[derive(Copy, Clone)]
pub struct v4l2_dv_timings {
    pub type_: __u32,
    pub __bindgen_anon_1: v4l2_dv_timings__bindgen_ty_1,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_dv_timings__bindgen_ty_1 {
    pub bt: v4l2_bt_timings,
    pub reserved: [__u32; 32usize],
}
impl Default for v4l2_dv_timings__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_dv_timings {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_control {
    pub id: __u32,
    pub value: __s32,
}
#[repr(C, packed)]
#[derive(Copy, Clone)]
pub struct v4l2_ext_control {
    pub id: __u32,
    pub size: __u32,
    pub reserved2: [__u32; 1usize],
    pub __bindgen_anon_1: v4l2_ext_control__bindgen_ty_1,
}
#[repr(C, packed)]
#[derive(Copy, Clone)]
pub union v4l2_ext_control__bindgen_ty_1 {
    pub value: __s32,
    pub value64: __s64,
    pub string: *mut core::ffi::c_char,
    pub p_u8: *mut __u8,
    pub p_u16: *mut __u16,
    pub p_u32: *mut __u32,
    pub p_s32: *mut __s32,
    pub p_s64: *mut __s64,
    pub p_area: *mut v4l2_area,
    pub p_rect: *mut v4l2_rect,
    pub p_h264_sps: *mut v4l2_ctrl_h264_sps,
    pub p_h264_pps: *mut v4l2_ctrl_h264_pps,
    pub p_h264_scaling_matrix: *mut v4l2_ctrl_h264_scaling_matrix,
    pub p_h264_pred_weights: *mut v4l2_ctrl_h264_pred_weights,
    pub p_h264_slice_params: *mut v4l2_ctrl_h264_slice_params,
    pub p_h264_decode_params: *mut v4l2_ctrl_h264_decode_params,
    pub p_fwht_params: *mut v4l2_ctrl_fwht_params,
    pub p_vp8_frame: *mut v4l2_ctrl_vp8_frame,
    pub p_mpeg2_sequence: *mut v4l2_ctrl_mpeg2_sequence,
    pub p_mpeg2_picture: *mut v4l2_ctrl_mpeg2_picture,
    pub p_mpeg2_quantisation: *mut v4l2_ctrl_mpeg2_quantisation,
    pub p_vp9_compressed_hdr_probs: *mut v4l2_ctrl_vp9_compressed_hdr,
    pub p_vp9_frame: *mut v4l2_ctrl_vp9_frame,
    pub p_hevc_sps: *mut v4l2_ctrl_hevc_sps,
    pub p_hevc_pps: *mut v4l2_ctrl_hevc_pps,
    pub p_hevc_slice_params: *mut v4l2_ctrl_hevc_slice_params,
    pub p_hevc_scaling_matrix: *mut v4l2_ctrl_hevc_scaling_matrix,
    pub p_hevc_decode_params: *mut v4l2_ctrl_hevc_decode_params,
    pub p_av1_sequence: *mut v4l2_ctrl_av1_sequence,
    pub p_av1_tile_group_entry: *mut v4l2_ctrl_av1_tile_group_entry,
    pub p_av1_frame: *mut v4l2_ctrl_av1_frame,
    pub p_av1_film_grain: *mut v4l2_ctrl_av1_film_grain,
    pub p_hdr10_cll_info: *mut v4l2_ctrl_hdr10_cll_info,
    pub p_hdr10_mastering_display: *mut v4l2_ctrl_hdr10_mastering_display,
    pub ptr: *mut core::ffi::c_void,
}
impl Default for v4l2_ext_control__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_ext_control {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_ext_controls {
    pub __bindgen_anon_1: v4l2_ext_controls__bindgen_ty_1,
    pub count: __u32,
    pub error_idx: __u32,
    pub request_fd: __s32,
    pub reserved: [__u32; 1usize],
    pub controls: *mut v4l2_ext_control,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_ext_controls__bindgen_ty_1 {
    pub ctrl_class: __u32,
    pub which: __u32,
}
impl Default for v4l2_ext_controls__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_ext_controls {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_queryctrl {
    pub id: __u32,
    pub type_: __u32,
    pub name: [__u8; 32usize],
    pub minimum: __s32,
    pub maximum: __s32,
    pub step: __s32,
    pub default_value: __s32,
    pub flags: __u32,
    pub reserved: [__u32; 2usize],
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_vbi_format {
    pub sampling_rate: __u32,
    pub offset: __u32,
    pub samples_per_line: __u32,
    pub sample_format: __u32,
    pub start: [__s32; 2usize],
    pub count: [__u32; 2usize],
    pub flags: __u32,
    pub reserved: [__u32; 2usize],
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_sliced_vbi_format {
    pub service_set: __u16,
    pub service_lines: [[__u16; 24usize]; 2usize],
    pub io_size: __u32,
    pub reserved: [__u32; 2usize],
}
#[repr(C, packed)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_plane_pix_format {
    pub sizeimage: __u32,
    pub bytesperline: __u32,
    pub reserved: [__u16; 6usize],
}
#[repr(C, packed)]
#[derive(Copy, Clone)]
pub struct v4l2_pix_format_mplane {
    pub width: __u32,
    pub height: __u32,
    pub pixelformat: __u32,
    pub field: __u32,
    pub colorspace: __u32,
    pub plane_fmt: [v4l2_plane_pix_format; 8usize],
    pub num_planes: __u8,
    pub flags: __u8,
    pub __bindgen_anon_1: v4l2_pix_format_mplane__bindgen_ty_1,
    pub quantization: __u8,
    pub xfer_func: __u8,
    pub reserved: [__u8; 7usize],
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_pix_format_mplane__bindgen_ty_1 {
    pub ycbcr_enc: __u8,
    pub hsv_enc: __u8,
}
impl Default for v4l2_pix_format_mplane__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_pix_format_mplane {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C, packed)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_sdr_format {
    pub pixelformat: __u32,
    pub buffersize: __u32,
    pub reserved: [__u8; 24usize],
}
#[repr(C, packed)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_meta_format {
    pub dataformat: __u32,
    pub buffersize: __u32,
    pub width: __u32,
    pub height: __u32,
    pub bytesperline: __u32,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_format {
    pub type_: __u32,
    pub fmt: v4l2_format__bindgen_ty_1,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_format__bindgen_ty_1 {
    pub pix: v4l2_pix_format,
    pub pix_mp: v4l2_pix_format_mplane,
    pub win: v4l2_window,
    pub vbi: v4l2_vbi_format,
    pub sliced: v4l2_sliced_vbi_format,
    pub sdr: v4l2_sdr_format,
    pub meta: v4l2_meta_format,
    pub raw_data: [__u8; 200usize],
}
impl Default for v4l2_format__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_format {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C, packed)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_event_vsync {
    pub field: __u8,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_event_ctrl {
    pub changes: __u32,
    pub type_: __u32,
    pub __bindgen_anon_1: v4l2_event_ctrl__bindgen_ty_1,
    pub flags: __u32,
    pub minimum: __s32,
    pub maximum: __s32,
    pub step: __s32,
    pub default_value: __s32,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_event_ctrl__bindgen_ty_1 {
    pub value: __s32,
    pub value64: __s64,
}
impl Default for v4l2_event_ctrl__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_event_ctrl {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_event_frame_sync {
    pub frame_sequence: __u32,
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_event_src_change {
    pub changes: __u32,
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_event_motion_det {
    pub flags: __u32,
    pub frame_sequence: __u32,
    pub region_mask: __u32,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_event {
    pub type_: __u32,
    pub u: v4l2_event__bindgen_ty_1,
    pub pending: __u32,
    pub sequence: __u32,
    pub timestamp: __kernel_timespec,
    pub id: __u32,
    pub reserved: [__u32; 8usize],
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_event__bindgen_ty_1 {
    pub vsync: v4l2_event_vsync,
    pub ctrl: v4l2_event_ctrl,
    pub frame_sync: v4l2_event_frame_sync,
    pub src_change: v4l2_event_src_change,
    pub motion_det: v4l2_event_motion_det,
    pub data: [__u8; 64usize],
}
impl Default for v4l2_event__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_event {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_event_subscription {
    pub type_: __u32,
    pub id: __u32,
    pub flags: __u32,
    pub reserved: [__u32; 5usize],
}
#[repr(C, packed)]
#[derive(Copy, Clone)]
pub struct v4l2_dbg_match {
    pub type_: __u32,
    pub __bindgen_anon_1: v4l2_dbg_match__bindgen_ty_1,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_dbg_match__bindgen_ty_1 {
    pub addr: __u32,
    pub name: [core::ffi::c_char; 32usize],
}
impl Default for v4l2_dbg_match__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_dbg_match {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C, packed)]
#[derive(Copy, Clone)]
pub struct v4l2_dbg_register {
    pub match_: v4l2_dbg_match,
    pub size: __u32,
    pub reg: __u64,
    pub val: __u64,
}
impl Default for v4l2_dbg_register {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_mbus_framefmt {
    pub width: __u32,
    pub height: __u32,
    pub code: __u32,
    pub field: __u32,
    pub colorspace: __u32,
    pub __bindgen_anon_1: v4l2_mbus_framefmt__bindgen_ty_1,
    pub quantization: __u16,
    pub xfer_func: __u16,
    pub flags: __u16,
    pub reserved: [__u16; 10usize],
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union v4l2_mbus_framefmt__bindgen_ty_1 {
    pub ycbcr_enc: __u16,
    pub hsv_enc: __u16,
}
impl Default for v4l2_mbus_framefmt__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for v4l2_mbus_framefmt {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
pub const V4L2_SUBDEV_FORMAT_TRY: v4l2_subdev_format_whence = 0;
pub const V4L2_SUBDEV_FORMAT_ACTIVE: v4l2_subdev_format_whence = 1;
pub type v4l2_subdev_format_whence = core::ffi::c_uint;
#[repr(C)]
#[derive(Copy, Clone)]
pub struct v4l2_subdev_format {
    pub which: __u32,
    pub pad: __u32,
    pub format: v4l2_mbus_framefmt,
    pub stream: __u32,
    pub reserved: [__u32; 7usize],
}
impl Default for v4l2_subdev_format {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_subdev_selection {
    pub which: __u32,
    pub pad: __u32,
    pub target: __u32,
    pub flags: __u32,
    pub r: v4l2_rect,
    pub stream: __u32,
    pub reserved: [__u32; 7usize],
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_subdev_route {
    pub sink_pad: __u32,
    pub sink_stream: __u32,
    pub source_pad: __u32,
    pub source_stream: __u32,
    pub flags: __u32,
    pub reserved: [__u32; 5usize],
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_subdev_routing {
    pub which: __u32,
    pub len_routes: __u32,
    pub routes: __u64,
    pub num_routes: __u32,
    pub reserved: [__u32; 11usize],
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct v4l2_subdev_client_capability {
    pub capabilities: __u64,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct media_entity_desc {
    pub id: __u32,
    pub name: [core::ffi::c_char; 32usize],
    pub type_: __u32,
    pub revision: __u32,
    pub flags: __u32,
    pub group_id: __u32,
    pub pads: __u16,
    pub links: __u16,
    pub reserved: [__u32; 4usize],
    pub __bindgen_anon_1: media_entity_desc__bindgen_ty_1,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub union media_entity_desc__bindgen_ty_1 {
    pub dev: media_entity_desc__bindgen_ty_1__bindgen_ty_1,
    pub alsa: media_entity_desc__bindgen_ty_1__bindgen_ty_2,
    pub v4l: media_entity_desc__bindgen_ty_1__bindgen_ty_3,
    pub fb: media_entity_desc__bindgen_ty_1__bindgen_ty_4,
    pub dvb: core::ffi::c_int,
    pub raw: [__u8; 184usize],
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct media_entity_desc__bindgen_ty_1__bindgen_ty_1 {
    pub major: __u32,
    pub minor: __u32,
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct media_entity_desc__bindgen_ty_1__bindgen_ty_2 {
    pub card: __u32,
    pub device: __u32,
    pub subdevice: __u32,
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct media_entity_desc__bindgen_ty_1__bindgen_ty_3 {
    pub major: __u32,
    pub minor: __u32,
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct media_entity_desc__bindgen_ty_1__bindgen_ty_4 {
    pub major: __u32,
    pub minor: __u32,
}
impl Default for media_entity_desc__bindgen_ty_1 {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
impl Default for media_entity_desc {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct media_pad_desc {
    pub entity: __u32,
    pub index: __u16,
    pub flags: __u32,
    pub reserved: [__u32; 2usize],
}
#[repr(C)]
#[derive(Default, Copy, Clone)]
pub struct media_link_desc {
    pub source: media_pad_desc,
    pub sink: media_pad_desc,
    pub flags: __u32,
    pub reserved: [__u32; 2usize],
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct media_links_enum {
    pub entity: __u32,
    pub pads: *mut media_pad_desc,
    pub links: *mut media_link_desc,
    pub reserved: [__u32; 4usize],
}
impl Default for media_links_enum {
    fn default() -> Self {
        let mut s = ::core::mem::MaybeUninit::<Self>::uninit();
        unsafe {
            ::core::ptr::write_bytes(s.as_mut_ptr(), 0, 1);
            s.assume_init()
        }
    }
}
pub const MEDIA_IOC_ENUM_ENTITIES: libc::Ioctl =
    libc::_IOWR::<media_entity_desc>(b'|' as u32, 0x01);
pub const MEDIA_IOC_ENUM_LINKS: libc::Ioctl = libc::_IOWR::<media_links_enum>(b'|' as u32, 0x02);
pub const MEDIA_IOC_SETUP_LINK: libc::Ioctl = libc::_IOWR::<media_link_desc>(b'|' as u32, 0x03);
pub const VIDIOC_DBG_G_REGISTER: libc::Ioctl = libc::_IOWR::<v4l2_dbg_register>(b'V' as u32, 80);
pub const VIDIOC_DBG_S_REGISTER: libc::Ioctl = libc::_IOW::<v4l2_dbg_register>(b'V' as u32, 79);
pub const VIDIOC_DQBUF: libc::Ioctl = libc::_IOWR::<v4l2_buffer>(b'V' as u32, 17);
pub const VIDIOC_DQEVENT: libc::Ioctl = libc::_IOR::<v4l2_event>(b'V' as u32, 89);
pub const VIDIOC_ENUM_FMT: libc::Ioctl = libc::_IOWR::<v4l2_fmtdesc>(b'V' as u32, 2);
pub const VIDIOC_G_CTRL: libc::Ioctl = libc::_IOWR::<v4l2_control>(b'V' as u32, 27);
pub const VIDIOC_G_EXT_CTRLS: libc::Ioctl = libc::_IOWR::<v4l2_ext_controls>(b'V' as u32, 71);
pub const VIDIOC_G_FMT: libc::Ioctl = libc::_IOWR::<v4l2_format>(b'V' as u32, 4);
pub const VIDIOC_QBUF: libc::Ioctl = libc::_IOWR::<v4l2_buffer>(b'V' as u32, 15);
pub const VIDIOC_QUERYBUF: libc::Ioctl = libc::_IOWR::<v4l2_buffer>(b'V' as u32, 9);
pub const VIDIOC_QUERYCAP: libc::Ioctl = libc::_IOR::<v4l2_capability>(b'V' as u32, 0);
pub const VIDIOC_QUERYCTRL: libc::Ioctl = libc::_IOWR::<v4l2_queryctrl>(b'V' as u32, 36);
pub const VIDIOC_REQBUFS: libc::Ioctl = libc::_IOWR::<v4l2_requestbuffers>(b'V' as u32, 8);
pub const VIDIOC_STREAMOFF: libc::Ioctl = libc::_IOW::<core::ffi::c_int>(b'V' as u32, 19);
pub const VIDIOC_STREAMON: libc::Ioctl = libc::_IOW::<core::ffi::c_int>(b'V' as u32, 18);
pub const VIDIOC_SUBDEV_G_FMT: libc::Ioctl = libc::_IOWR::<v4l2_subdev_format>(b'V' as u32, 4);
pub const VIDIOC_SUBDEV_G_ROUTING: libc::Ioctl =
    libc::_IOWR::<v4l2_subdev_routing>(b'V' as u32, 38);
pub const VIDIOC_SUBDEV_G_SELECTION: libc::Ioctl =
    libc::_IOWR::<v4l2_subdev_selection>(b'V' as u32, 61);
pub const VIDIOC_SUBDEV_QUERY_DV_TIMINGS: libc::Ioctl =
    libc::_IOR::<v4l2_dv_timings>(b'V' as u32, 99);
pub const VIDIOC_SUBDEV_S_CLIENT_CAP: libc::Ioctl =
    libc::_IOWR::<v4l2_subdev_client_capability>(b'V' as u32, 102);
pub const VIDIOC_SUBDEV_S_DV_TIMINGS: libc::Ioctl = libc::_IOWR::<v4l2_dv_timings>(b'V' as u32, 87);
pub const VIDIOC_SUBDEV_S_FMT: libc::Ioctl = libc::_IOWR::<v4l2_subdev_format>(b'V' as u32, 5);
pub const VIDIOC_SUBDEV_S_ROUTING: libc::Ioctl =
    libc::_IOWR::<v4l2_subdev_routing>(b'V' as u32, 39);
pub const VIDIOC_SUBDEV_S_SELECTION: libc::Ioctl =
    libc::_IOWR::<v4l2_subdev_selection>(b'V' as u32, 62);
pub const VIDIOC_SUBSCRIBE_EVENT: libc::Ioctl =
    libc::_IOW::<v4l2_event_subscription>(b'V' as u32, 90);
pub const VIDIOC_S_CTRL: libc::Ioctl = libc::_IOWR::<v4l2_control>(b'V' as u32, 28);
pub const VIDIOC_S_EXT_CTRLS: libc::Ioctl = libc::_IOWR::<v4l2_ext_controls>(b'V' as u32, 72);
pub const VIDIOC_S_FMT: libc::Ioctl = libc::_IOWR::<v4l2_format>(b'V' as u32, 5);
