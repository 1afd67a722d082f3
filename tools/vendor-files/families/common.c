// SPDX-License-Identifier: GPL-2.0
/*
 * What stands in for the C library's and the kernel's headers while senctl evaluates a source.
 *
 * The files of this folder are never compiled. A name that starts with two underscores and has no
 * definition is built into the evaluator. A function here replaces the source's own of that name,
 * unless it is static. An object needs a structure only where an initializer names no members.
 */

#define __KERNEL__ 1
#define __LINE__ 0
#define __attribute__(...)
#define __aligned(bytes)
#define __always_unused
#define __counted_by(member)
#define __exit
#define __free(function)
#define __init
#define __initconst
#define __initdata
#define __iomem
#define __maybe_unused
#define __must_check
#define __packed
#define __user
#define __force
#define fallthrough
#define noinline
#define guard(kind) (void)
#define scoped_guard(...)
#define typeof(object) __any
#define __typeof__(object) __any
#define likely(condition) (condition)
#define unlikely(condition) (condition)
#define WARN_ON(condition) (condition)
#define WARN_ON_ONCE(condition) (condition)
#define BUILD_BUG_ON(condition)
#define static_assert(...)
#define module_param(...)
#define module_param_named(...)
#define MODULE_DEVICE_TABLE(...)
#define DEVICE_ATTR(...) int __attribute
#define DEVICE_ATTR_RO(...) int __attribute
#define DEVICE_ATTR_RW(...) int __attribute
#define DEFINE_MUTEX(name) int name
#define IS_ENABLED(option) ((option) == 1)
#define IS_REACHABLE IS_ENABLED
#define IS_ERR(pointer) __is_error(pointer)
#define IS_ERR_OR_NULL(pointer) __is_error(pointer)
#define PTR_ERR(pointer) (pointer)
#define PTR_ERR_OR_ZERO(pointer) 0
#define ERR_PTR(error) (error)
#define container_of(pointer, type, member) __container_of(pointer, #member)
#define container_of_const container_of

#define TRUE 1
#define FALSE 0
#define BOOL int
#define U8_MAX 0xff
#define U16_MAX 0xffff
#define U32_MAX 0xffffffff
#define UINT_MAX 0xffffffff
#define INT_MAX 0x7fffffff
#define KILO 1000UL
#define MEGA 1000000UL
#define HZ_PER_KHZ 1000UL
#define HZ_PER_MHZ 1000000UL
#define MSEC_PER_SEC 1000L
#define USEC_PER_MSEC 1000L
#define USEC_PER_SEC 1000000L
#define NSEC_PER_USEC 1000L
#define NSEC_PER_SEC 1000000000L
#define BITS_PER_BYTE 8
#define KERNEL_VERSION(a, b, c) ((a) * 65536 + (b) * 256 + (c))

#define ARRAY_SIZE(array) __count(array)
#define BIT(n) (1UL << (n))
#define BIT_ULL BIT
#define GENMASK(high, low) ((2UL << (high)) - BIT(low))
#define GENMASK_ULL GENMASK
#define FIELD_PREP(mask, value) ((value) * BIT(__ffs(mask)) & (mask))
#define FIELD_GET(mask, value) (((value) & (mask)) >> __ffs(mask))
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define MIN min
#define MAX max
#define min_t(type, a, b) min((type)(a), (type)(b))
#define max_t(type, a, b) max((type)(a), (type)(b))
#define clamp(value, least, most) min(max(value, least), most)
#define clamp_val clamp
#define clamp_t(type, value, least, most) clamp((type)(value), (type)(least), (type)(most))
#define abs_diff(a, b) (max(a, b) - min(a, b))
#define swap(a, b) ({ __any __other = (a); (a) = (b); (b) = __other; })
#define DIV_ROUND_UP(a, b) (((a) + (b) - 1) / (b))
#define DIV_ROUND_CLOSEST(a, b) (((a) + (b) / 2) / (b))
#define DIV_ROUND_UP_ULL(a, b) DIV_ROUND_UP((u64)(a), b)
#define DIV_ROUND_CLOSEST_ULL(a, b) DIV_ROUND_CLOSEST((u64)(a), b)
#define DIV64_U64_ROUND_CLOSEST DIV_ROUND_CLOSEST_ULL
#define div_u64(a, b) ((u64)(a) / (b))
#define div64_u64 div_u64
#define div_s64(a, b) ((s64)(a) / (b))
#define do_div(a, b) ({ u32 __rest = (a) % (b); (a) /= (b); __rest; })
#define mult_frac(a, b, c) ((u64)(a) * (b) / (c))
#define rounddown(a, b) ((a) / (b) * (b))
#define roundup(a, b) (DIV_ROUND_UP(a, b) * (b))
#define round_down rounddown
#define round_up roundup
#define ALIGN roundup
#define ALIGN_DOWN rounddown
#define intlog10(value) ((u32)(log10(value) * (1 << 24)))
#define ilog2(a) (fls(a) - 1)
#define test_bit(bit, words) (*(words) >> (bit) & 1)
#define for_each_set_bit(bit, words, count) \
	for (bit = 0; bit < (count); bit++) \
		if (test_bit(bit, words))
#define __swap16(a) ((u16)((a) << 8 | (a) >> 8 & 0xff))
#define __swap32(a) ((u32)__swap16(a) << 16 | __swap16((u32)(a) >> 16))
#define cpu_to_be16 __swap16
#define be16_to_cpu __swap16
#define swab16 __swap16
#define cpu_to_be32 __swap32
#define be32_to_cpu __swap32
#define cpu_to_le16(a) (a)
#define le16_to_cpu(a) (a)
#define cpu_to_le32(a) (a)
#define le32_to_cpu(a) (a)
#define put_unaligned_be16(value, to) (*(u16 *)(to) = __swap16(value))
#define put_unaligned_be32(value, to) (*(u32 *)(to) = __swap32(value))
#define put_unaligned_le16(value, to) (*(u16 *)(to) = (value))
#define put_unaligned_le32(value, to) (*(u32 *)(to) = (value))
#define get_unaligned_be16(from) __swap16(*(u16 *)(from))
#define get_unaligned_be32(from) __swap32(*(u32 *)(from))
#define get_unaligned_le16(from) (*(u16 *)(from))
#define get_unaligned_le32(from) (*(u32 *)(from))

#define malloc(...) __new()
#define calloc malloc
#define kmalloc malloc
#define kzalloc malloc
#define kcalloc malloc
#define kmalloc_array malloc
#define kzalloc_obj malloc
#define devm_kzalloc malloc
#define devm_kmalloc malloc
#define devm_kcalloc malloc
#define kfree(...) 0
#define mutex_lock(...) 0
#define mutex_unlock(...) 0
#define dev_err_probe(dev, error, ...) (error)

#define usleep_range(least, most) __wait(least)
#define udelay __wait
#define usleep __wait
#define fsleep __wait
#define msleep(ms) __wait((ms) * 1000)
#define mdelay msleep

static void delay_us(u32 us) { __wait(us); }
static void DelayUs(u32 us) { __wait(us); }
static void delay_ms(u32 ms) { msleep(ms); }
static void sleep_ms(u32 ms) { msleep(ms); }
static void DelayMs(u32 ms) { msleep(ms); }
static void HAL_Delay(u32 ms) { msleep(ms); }

static int __is_error(__any pointer)
{
	return __known(pointer) && __is_negative(pointer);
}

static int fls(u64 bits)
{
	return bits ? 1 + fls(bits >> 1) : 0;
}

static int __ffs(u64 bits)
{
	return fls(bits & -bits) - 1;
}

static int __fls(u64 bits)
{
	return fls(bits) - 1;
}

/* As in the kernel, an unsigned number counts as a signed one of its size. */
static s64 abs(__any number)
{
	bool is_u32 = (s64)(number - number - 1) == U32_MAX;
	s64 value = is_u32 ? (s64)(s32)number : (s64)number;

	return max(value, -value);
}

static int ffs(u64 bits)
{
	return fls(bits & -bits);
}

static u64 gcd(u64 a, u64 b)
{
	return b ? gcd(b, a % b) : a;
}

/* I2C, in the kernel and through i2c-dev */

#define I2C_M_RD 1
#define I2C_SLAVE 0x703
#define I2C_SLAVE_FORCE 0x706

struct i2c_msg { u16 addr; u16 flags; u16 len; u8 *buf; };

int i2c_transfer(void *adapter, struct i2c_msg *messages, int count)
{
	for (struct i2c_msg *it = messages; it < messages + count; it++) {
		if (it->flags & I2C_M_RD)
			__receive(it->buf, it->len);
		else
			__send(it->addr, it->buf, it->len);
	}
	return count;
}

#define i2c_master_send(client, bytes, count) (__send(0, bytes, count), (int)(count))
#define i2c_master_recv(client, bytes, count) (__receive(bytes, count), (int)(count))
#define i2c_smbus_write_byte_data(client, reg, value) __write(reg, 1, value, 1, 0)
#define i2c_smbus_write_word_data(client, reg, value) __write(reg, 1, value, 2, 1)
#define i2c_smbus_write_word_swapped(client, reg, value) __write(reg, 1, value, 2, 0)
#define i2c_smbus_read_byte_data(client, reg) (int)__read(reg, 1, 1, 0)
#define i2c_smbus_read_word_data(client, reg) (int)__read(reg, 1, 2, 1)
#define i2c_smbus_read_word_swapped(client, reg) (int)__read(reg, 1, 2, 0)

static int open(void) { return 3; }
static int write(int file, void *bytes, int count) { return i2c_master_send(0, bytes, count); }
static int read(int file, void *bytes, int count) { return i2c_master_recv(0, bytes, count); }

static int ioctl(int file, int request, __any argument)
{
	if (request == I2C_SLAVE || request == I2C_SLAVE_FORCE)
		__device(argument);
	else
		__doubt("this request is left out, and may write");
	return 0;
}

/* A regmap's widths are those of the last one that was made, and 0 before that. */

struct reg_sequence { u32 reg; u32 def; u32 delay_us; };
struct reg_default { u32 reg; u32 def; };

static int __address_bytes, __value_bytes, __is_polling;

static void *devm_regmap_init_i2c(void *client, __any config)
{
	__address_bytes = config->reg_bits / 8;
	__value_bytes = config->val_bits / 8;
	if (config->num_ranges)
		__refuse("the regmap has pages of its own, which are not followed");
	return __new();
}

#define regmap_write(map, reg, value) __write(reg, __address_bytes, value, __value_bytes, 0)
#define regmap_set_bits(map, reg, bits) regmap_update_bits(map, reg, bits, bits)
#define regmap_clear_bits(map, reg, bits) regmap_update_bits(map, reg, bits, 0)
#define regmap_write_bits regmap_update_bits
#define regmap_raw_write regmap_bulk_write
#define regmap_raw_read regmap_bulk_read

static int regmap_read(void *map, u32 reg, __any value)
{
	*value = __read(reg, __address_bytes, __value_bytes, 0, __is_polling);
	return 0;
}

static int regmap_update_bits(void *map, u32 reg, u32 mask, u32 bits)
{
	u32 old = __read(reg, __address_bytes, __value_bytes, 0);

	return regmap_write(map, reg, old & ~mask | bits & mask);
}

static int regmap_bulk_write(void *map, u32 reg, u8 *bytes, int count)
{
	u8 message[2 + count] = { reg >> 8, reg };

	memcpy(message + 2, bytes, count);
	return __send(0, message + 2 - __address_bytes, __address_bytes + count, __address_bytes);
}

static int regmap_bulk_read(void *map, u32 reg, u8 *bytes, int count)
{
	for (int i = 0; i < count; i++)
		bytes[i] = __read(reg + i, __address_bytes, 1, 0);
	return 0;
}

static int regmap_multi_reg_write(void *map, struct reg_sequence *rows, int count)
{
	for (int i = 0; i < count; i++) {
		regmap_write(map, rows[i].reg, rows[i].def);
		if (rows[i].delay_us)
			__wait(rows[i].delay_us);
	}
	return 0;
}

/* One reading stands for a poll, and the condition shows which bits it waits for. */
#define read_poll_timeout(reader, result, condition, step_us, limit_us, sleeps_first, ...) ({ \
	int __before = __expectations(); \
	__is_polling = 1; \
	(result) = reader(__VA_ARGS__); \
	__is_polling = 0; \
	__expect(condition); \
	__polled(__before, limit_us); })
#define regmap_read_poll_timeout(map, reg, value, condition, step_us, limit_us) ({ \
	int __result; \
	read_poll_timeout(regmap_read, __result, condition, 0, limit_us, 0, map, reg, &(value)); })

/* A register of the camera control interface has its bytes in bits 16 to 19. */

#define CCI_REG_ADDR_MASK 0xffff
#define CCI_REG_WIDTH_SHIFT 16
#define CCI_REG_WIDTH_MASK 0xf0000
#define CCI_REG_LE 0x100000
#define CCI_REG_PRIVATE_SHIFT 28
#define CCI_REG_PRIVATE_MASK 0xf0000000
#define CCI_REG_ADDR(reg) ((reg) & 0xffff)
#define CCI_REG_WIDTH_BYTES(reg) ((reg) >> 16 & 15)
#define CCI_REG_WIDTH(reg) (CCI_REG_WIDTH_BYTES(reg) * 8)
#define CCI_REG8(address) ((address) + 0x10000)
#define CCI_REG16(address) ((address) + 0x20000)
#define CCI_REG24(address) ((address) + 0x30000)
#define CCI_REG32(address) ((address) + 0x40000)
#define CCI_REG64(address) ((address) + 0x80000)
#define CCI_REG16_LE(address) ((address) + 0x120000)
#define CCI_REG24_LE(address) ((address) + 0x130000)
#define CCI_REG32_LE(address) ((address) + 0x140000)
#define CCI_REG64_LE(address) ((address) + 0x180000)

struct cci_reg_sequence { u32 reg; u64 val; };

static void *devm_cci_regmap_init_i2c(void *client, int bits)
{
	__address_bytes = bits / 8;
	__value_bytes = 1;
	return __new();
}

static int cci_write(void *map, u32 reg, u64 value)
{
	if (!CCI_REG_WIDTH_BYTES(reg))
		return -EINVAL;
	return __write(reg & 0xffff, __address_bytes, value, reg >> 16 & 15, reg & CCI_REG_LE);
}

static int cci_read(void *map, u32 reg, u64 *value)
{
	*value = __read(reg & 0xffff, __address_bytes, reg >> 16 & 15, reg & CCI_REG_LE,
			__is_polling);
	return 0;
}

static int cci_update_bits(void *map, u32 reg, u64 mask, u64 bits)
{
	u64 old;

	cci_read(map, reg, &old);
	return cci_write(map, reg, old & ~mask | bits & mask);
}

static int cci_multi_reg_write(void *map, struct cci_reg_sequence *rows, int count)
{
	for (int i = 0; i < count; i++)
		cci_write(map, rows[i].reg, rows[i].val);
	return 0;
}

/*
 * A family defines these functions, which report what they find through __fact():
 *
 *   family_probe()			 finds the chip, and returns 0
 *   family_mode(index)		 selects a mode, and returns 0 after the last
 *   family_start()			 loads and starts it, with __mark() after the controls' rows
 *   family_describe()		  reports its size, format and timing
 *   family_stop()			  stops it
 *   family_range(control)	  reports "least", "most" and "step", if there is such a control
 *   family_set(control, value) returns the value that the driver was really asked for
 *
 * Frame length and exposure are in lines. A gain is a factor if the fact "has_factors" is set, and
 * else the driver's own code.
 */
enum { __FRAME, __EXPOSURE, __GAIN, __DIGITAL_GAIN, __MIRROR, __FLIP, __PATTERN, __LINE, __STROBE };

static void __range(double least, double most)
{
	__fact("least", least);
	__fact("most", most);
}

/* Returns how many of a driver's units of exposure make a line. Some count half lines. */
static int __units(double longest, double frame_length)
{
	return longest > 1.8 * frame_length && longest <= 2 * frame_length ? 2 : 1;
}
