// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: pi-exposure MODULE TUNING_FILE MODEL BLACK STEPS
 *
 * Lets libcamera's module for the Raspberry Pi 4 expose the guest's sensor. This
 * program takes the place of the pipeline handler and of the ISP's statistics.
 * It gives the module only frames in which the last request has taken effect.
 * The capture node must have 10-bit Bayer pixels in words.
 */

#include <dlfcn.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>
#include <deque>

#include <libcamera/control_ids.h>
#include <libcamera/ipa/raspberrypi_ipa_interface.h>

using namespace libcamera;

/* The ISP's statistics, on a scale of 13 bits above black. */
struct Region {
	uint32_t counted, others;
	uint64_t sums[3];
};

struct Statistics {
	uint32_t version, size, histograms[2][3][128];
	Region balance[192], floating[16], exposure[16];
	uint8_t focus[12 * 48];
};

static void need(bool met, const char *what)
{
	if (!met) {
		fprintf(stderr, "pi-exposure: %s has failed\n", what);
		exit(1);
	}
}

/* The sensor's subdevice, and its capture node. */
class Sensor {
public:
	Sensor()
	{
		v4l2_format format{ V4L2_BUF_TYPE_VIDEO_CAPTURE, {} };
		v4l2_requestbuffers request{};

		request.count = std::size(buffers);
		request.type = format.type;
		request.memory = V4L2_MEMORY_MMAP;
		need(!ioctl(video, VIDIOC_G_FMT, &format), "G_FMT");
		need(!ioctl(video, VIDIOC_REQBUFS, &request), "REQBUFS");
		pixels = format.fmt.pix;
		for (unsigned int i = 0; i < std::size(buffers); i++) {
			v4l2_buffer buffer = exchange(VIDIOC_QBUF, i);
			buffers[i] = mmap(nullptr, buffer.length, PROT_READ, MAP_SHARED, video, buffer.m.offset);
		}
		need(!ioctl(video, VIDIOC_STREAMON, &format.type), "STREAMON");
	}

	v4l2_query_ext_ctrl range(uint32_t id) const
	{
		v4l2_query_ext_ctrl query{};

		query.id = id;
		need(!ioctl(subdev, VIDIOC_QUERY_EXT_CTRL, &query), "QUERY_EXT_CTRL");
		return query;
	}

	int32_t get(uint32_t id) const
	{
		v4l2_control control{ id, 0 };

		need(!ioctl(subdev, VIDIOC_G_CTRL, &control), "G_CTRL");
		return control.value;
	}

	void set(uint32_t id, int32_t value) const
	{
		v4l2_control control{ id, value };

		need(value == get(id) || !ioctl(subdev, VIDIOC_S_CTRL, &control), "S_CTRL");
	}

	/* Fills `out` from a frame that has all settings so far, and returns its mean, as a share of white. */
	double measure(int black, Statistics &out) const
	{
		double total = 0;

		for (int i = 0; i < 5; i++)
			exchange(VIDIOC_QBUF, exchange(VIDIOC_DQBUF, 0).index);
		unsigned int index = exchange(VIDIOC_DQBUF, 0).index;
		/* In every Bayer order, green is in the first row's even or odd columns. */
		bool green_first = pixels.pixelformat == V4L2_PIX_FMT_SGRBG10 || pixels.pixelformat == V4L2_PIX_FMT_SGBRG10;
		bool red_row = pixels.pixelformat == V4L2_PIX_FMT_SGRBG10 || pixels.pixelformat == V4L2_PIX_FMT_SRGGB10;

		out = {};
		for (unsigned int at = 0; at < 64 * 48; at++) {
			unsigned int column = at % 64, row = at / 64;
			unsigned int x = (2 * column + 1) * pixels.width / 256 * 2, y = (2 * row + 1) * pixels.height / 192 * 2;
			auto sample = [&](unsigned int across, unsigned int down) {
				auto codes = static_cast<const uint16_t *>(buffers[index]);

				return std::max(codes[(y + down) * pixels.bytesperline / 2 + x + across] - black, 0) * 8191 / (1023 - black);
			};
			int colours[3] = { sample(green_first, 0), sample(!green_first, 0), sample(!green_first, 1) };

			if (!red_row)
				std::swap(colours[0], colours[2]);
			for (Region *region : { &out.balance[row / 4 * 16 + column / 4], &out.exposure[row / 16 * 5 + column * 5 / 64] }) {
				region->counted++;
				for (int i = 0; i < 3; i++)
					region->sums[i] += colours[i];
			}
			for (int i = 0; i < 3; i++)
				out.histograms[0][i][colours[i] >> 6]++;
			total += colours[1];
		}
		exchange(VIDIOC_QBUF, index);
		return total / (64 * 48 * 8191);
	}

	v4l2_pix_format pixels;

private:
	v4l2_buffer exchange(unsigned long request, unsigned int index) const
	{
		v4l2_buffer buffer{};

		buffer.index = index;
		buffer.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
		buffer.memory = V4L2_MEMORY_MMAP;
		need(!ioctl(video, request, &buffer), "a buffer's exchange");
		return buffer;
	}

	int subdev = open("/dev/v4l-subdev0", O_RDWR), video = open("/dev/video0", O_RDWR);
	void *buffers[3];
};

/* V4L2 controls, in the form that libcamera hands to a module. */
struct Controls {
	void add(uint32_t id, int32_t least, int32_t most, int32_t usual)
	{
		ids.emplace_back(id, "control", "v4l2", ControlTypeInteger32, ControlId::Direction::In);
		by_number[id] = &ids.back();
		ranges[&ids.back()] = ControlInfo(least, most, usual);
	}

	ControlInfoMap map() const { return ControlInfoMap(ControlInfoMap::Map(ranges), by_number); }

	std::deque<ControlId> ids;
	ControlIdMap by_number;
	ControlInfoMap::Map ranges;
};

/* In the order in which they can be set. */
static const uint32_t SETTINGS[] = { V4L2_CID_HBLANK, V4L2_CID_VBLANK, V4L2_CID_EXPOSURE, V4L2_CID_ANALOGUE_GAIN };

static IPACameraSensorInfo describe(const Sensor &sensor, const char *model)
{
	IPACameraSensorInfo info{};
	auto across = sensor.range(V4L2_CID_HBLANK), down = sensor.range(V4L2_CID_VBLANK);

	info.model = model;
	info.bitsPerPixel = 10;
	info.outputSize = { sensor.pixels.width, sensor.pixels.height };
	info.pixelArrayArea = info.activeArea = info.analogCrop = Rectangle(info.outputSize);
	info.pixelRate = sensor.range(V4L2_CID_PIXEL_RATE).default_value;
	info.minLineLength = info.outputSize.width + across.minimum;
	info.maxLineLength = info.outputSize.width + across.maximum;
	info.minFrameLength = info.outputSize.height + down.minimum;
	info.maxFrameLength = info.outputSize.height + down.maximum;
	return info;
}

int main(int count, char **words)
{
	need(count == 6, "the usage");
	Sensor sensor;
	Controls own, isp;

	for (uint32_t id : SETTINGS) {
		auto range = sensor.range(id);

		own.add(id, range.minimum, range.maximum, range.default_value);
	}
	for (uint32_t id : { V4L2_CID_RED_BALANCE, V4L2_CID_BLUE_BALANCE, V4L2_CID_DIGITAL_GAIN })
		isp.add(id, 0, 65535, 1000);
	for (uint32_t id = 1; id < 16; id++)
		isp.add(V4L2_CID_USER_BASE + 0x10e0 + id, 0, 0, 0);

	void *library = dlopen(words[1], RTLD_NOW);
	need(library, "dlopen");
	auto create = reinterpret_cast<IPAInterface *(*)()>(dlsym(library, "ipaCreate"));
	auto module = static_cast<ipa::RPi::IPARPiInterface *>(create());

	ipa::RPi::InitParams start{};
	ipa::RPi::InitResult offered;
	start.sensorInfo = describe(sensor, words[3]);
	need(!module->init({ words[2], words[3] }, start, &offered), "init");

	ipa::RPi::ConfigParams wiring{};
	ipa::RPi::ConfigResult configured;
	wiring.sensorControls = own.map();
	wiring.ispControls = isp.map();
	need(!module->configure(start.sensorInfo, wiring, &configured), "configure");

	FrameBuffer::Plane plane{ SharedFD(memfd_create("statistics", 0)), 0, sizeof(Statistics) };
	need(!ftruncate(plane.fd.get(), plane.length), "ftruncate");
	auto statistics = static_cast<Statistics *>(mmap(nullptr, plane.length, PROT_READ | PROT_WRITE, MAP_SHARED, plane.fd.get(), 0));
	module->mapBuffers({ IPABuffer(1, { plane }) });

	ControlList asked = configured.sensorControls, reported;
	ipa::RPi::StartResult started;
	module->setDelayedControls.connect(&sensor, [&](const ControlList &list, uint32_t) { asked = list; });
	module->metadataReady.connect(&sensor, [&](const ControlList &list) { reported = list; });
	module->start(ControlList(controls::controls), &started);

	for (uint32_t step = 1; step <= static_cast<uint32_t>(atoi(words[5])); step++) {
		ipa::RPi::PrepareParams frame{ { 0, 0, 1 }, asked, ControlList(controls::controls), step, step - 1 };

		for (uint32_t id : SETTINGS)
			if (asked.contains(id))
				sensor.set(id, asked.get(id).get<int32_t>());
		double mean = sensor.measure(atoi(words[4]), *statistics);
		module->prepareIsp(frame);
		module->processStats({ frame.buffers, step });
		printf("mean=%.3f gain=%.3f exposure_us=%d black=%d\n", mean, reported.get(controls::AnalogueGain).value_or(0),
		       reported.get(controls::ExposureTime).value_or(0), (*reported.get(controls::SensorBlackLevels))[0]);
	}
	return 0;
}
