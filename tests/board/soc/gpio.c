// SPDX-License-Identifier: GPL-2.0
/* A GPIO controller with edge interrupts. A line that nothing drives is low. */

#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/module.h>

#include "sim.h"

#define GPIO_LINES	32

struct sim_gpio_line {
	struct gpio_chip *gc;
	struct sim_wire *wire;
	struct sim_irq irq;
	bool output;
	/* Set under the interrupt's raw lock, where the board's cannot be taken */
	unsigned int trigger;
	bool unmasked;
};

struct sim_gpio {
	struct gpio_chip gc;
	struct sim_gpio_line lines[GPIO_LINES];
};

static struct sim_gpio_line *to_line(struct gpio_chip *gc, unsigned int offset)
{
	return &container_of(gc, struct sim_gpio, gc)->lines[offset];
}

static struct sim_gpio_line *irq_to_line(struct irq_data *data)
{
	return to_line(irq_data_get_irq_chip_data(data), irqd_to_hwirq(data));
}

static int sim_gpio_get_direction(struct gpio_chip *gc, unsigned int offset)
{
	return READ_ONCE(to_line(gc, offset)->output) ? GPIO_LINE_DIRECTION_OUT :
							GPIO_LINE_DIRECTION_IN;
}

static int sim_gpio_direction_input(struct gpio_chip *gc, unsigned int offset)
{
	struct sim_gpio_line *line = to_line(gc, offset);

	guard(sim)();
	if (line->output)
		sim_wire_set(line->wire, 0);
	WRITE_ONCE(line->output, false);

	return 0;
}

static int sim_gpio_direction_output(struct gpio_chip *gc, unsigned int offset, int value)
{
	struct sim_gpio_line *line = to_line(gc, offset);

	guard(sim)();
	WRITE_ONCE(line->output, true);
	sim_wire_set(line->wire, !!value);

	return 0;
}

static int sim_gpio_get(struct gpio_chip *gc, unsigned int offset)
{
	guard(sim)();

	return !!to_line(gc, offset)->wire->level;
}

static int sim_gpio_set(struct gpio_chip *gc, unsigned int offset, int value)
{
	struct sim_gpio_line *line = to_line(gc, offset);

	guard(sim)();
	if (line->output)
		sim_wire_set(line->wire, !!value);

	return 0;
}

/* For kernels whose controllers cannot report a failure */
static void sim_gpio_set_void(struct gpio_chip *gc, unsigned int offset, int value)
{
	sim_gpio_set(gc, offset, value);
}

static void sim_gpio_edge(struct sim_wire *wire)
{
	unsigned int edge = wire->level ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING;
	struct sim_gpio_line *line = wire->data;

	if (READ_ONCE(line->unmasked) && (READ_ONCE(line->trigger) & edge))
		sim_irq_raise(&line->irq);
}

static void sim_gpio_interrupt(struct irq_work *work)
{
	struct sim_gpio_line *line = container_of(work, struct sim_gpio_line, irq.work);

	if (READ_ONCE(line->unmasked))
		generic_handle_domain_irq(line->gc->irq.domain, line->wire->index);
}

static void sim_gpio_irq_mask(struct irq_data *data)
{
	struct sim_gpio_line *line = irq_to_line(data);

	WRITE_ONCE(line->unmasked, false);
	gpiochip_disable_irq(line->gc, irqd_to_hwirq(data));
}

static void sim_gpio_irq_unmask(struct irq_data *data)
{
	struct sim_gpio_line *line = irq_to_line(data);

	gpiochip_enable_irq(line->gc, irqd_to_hwirq(data));
	WRITE_ONCE(line->unmasked, true);
}

static int sim_gpio_irq_set_type(struct irq_data *data, unsigned int type)
{
	if (type & ~IRQ_TYPE_EDGE_BOTH)
		return -EINVAL;

	WRITE_ONCE(irq_to_line(data)->trigger, type);

	return 0;
}

static int sim_gpio_irq_retrigger(struct irq_data *data)
{
	irq_work_queue(&irq_to_line(data)->irq.work);

	return 1;
}

static const struct irq_chip sim_gpio_irq_chip = {
	.name = "sim-gpio",
	.irq_mask = sim_gpio_irq_mask,
	.irq_unmask = sim_gpio_irq_unmask,
	.irq_set_type = sim_gpio_irq_set_type,
	.irq_retrigger = sim_gpio_irq_retrigger,
	.flags = IRQCHIP_IMMUTABLE | IRQCHIP_SKIP_SET_WAKE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static void sim_gpio_connect(struct sim_gpio_line *line)
{
	struct sim_wire *wire = line->wire;

	if (wire->dir)
		sim_irq_add_files(&line->irq, wire->name, wire->dir);

	guard(sim)();
	wire->edge = sim_gpio_edge;
	wire->data = line;
}

static void sim_gpio_disconnect(struct sim_gpio_line *line)
{
	scoped_guard(sim)
		line->wire->edge = NULL;
	sim_irq_exit(&line->irq);
	sim_gpio_direction_input(line->gc, line->wire->index);
}

static int sim_gpio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct sim_gpio *gpio;
	struct gpio_chip *gc;
	int ret;

	gpio = devm_kzalloc(dev, sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return -ENOMEM;
	platform_set_drvdata(pdev, gpio);

	gc = &gpio->gc;
	gc->label = dev_name(dev);
	gc->parent = dev;
	gc->owner = THIS_MODULE;
	gc->base = -1;
	gc->ngpio = GPIO_LINES;
	gc->get_direction = sim_gpio_get_direction;
	gc->direction_input = sim_gpio_direction_input;
	gc->direction_output = sim_gpio_direction_output;
	gc->get = sim_gpio_get;
	gc->set = __builtin_choose_expr(__same_type(*gc->set, sim_gpio_set), sim_gpio_set,
					sim_gpio_set_void);
	gpio_irq_chip_set_chip(&gc->irq, &sim_gpio_irq_chip);
	gc->irq.handler = handle_simple_irq;

	for (unsigned int i = 0; i < GPIO_LINES; i++) {
		struct sim_gpio_line *line = &gpio->lines[i];

		line->gc = gc;
		line->wire = sim_wire_get(dev->of_node, i);
		if (!line->wire)
			return -ENOMEM;
		sim_irq_init(&line->irq, sim_gpio_interrupt);
	}

	ret = devm_gpiochip_add_data(dev, gc, gpio);
	if (ret)
		return ret;

	for (unsigned int i = 0; i < GPIO_LINES; i++)
		sim_gpio_connect(&gpio->lines[i]);

	return 0;
}

static void sim_gpio_remove(struct platform_device *pdev)
{
	struct sim_gpio *gpio = platform_get_drvdata(pdev);

	for (unsigned int i = 0; i < GPIO_LINES; i++)
		sim_gpio_disconnect(&gpio->lines[i]);
}

SIM_DEFINE_REMOVE(sim_gpio_remove)

static const struct of_device_id sim_gpio_of_match[] = {
	{ .compatible = "sim,gpio" },
	{ }
};

struct platform_driver sim_gpio_driver = {
	.probe = sim_gpio_probe,
	.remove = sim_gpio_remove_op,
	.driver = {
		.name = "sim-gpio",
		.of_match_table = sim_gpio_of_match,
	},
};
