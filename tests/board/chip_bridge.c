/* Runs on the virtual board. It makes /dev/spidev* and /dev/i2c-1 with CUSE, and passes each transfer to the host's simulated chips.
   To the host go a kind ('S' for SPI, 'W' or 'R' for I2C), the bus, the chip select or address, the SPI mode, a length and that many bytes.
   Back come 1 if the chip acknowledged, and as many bytes. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/fuse.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/uio.h>
#include <unistd.h>

enum { LONGEST_TRANSFER = 255, HEADER = 5 };

struct node {
  const char *name;
  uint8_t is_i2c, bus, chip_select, mode;
  int cuse;
};

static struct node nodes[] = {
    {"spidev0.0", 0, 0, 0, 0, -1}, {"spidev0.1", 0, 0, 1, 0, -1}, {"spidev1.0", 0, 1, 0, 0, -1}, {"spidev1.1", 0, 1, 1, 0, -1}, {"i2c-1", 1, 1, 0, 0, -1},
};
static int host;
static pthread_mutex_t host_lock = PTHREAD_MUTEX_INITIALIZER;

static _Noreturn void fail(const char *what) {
  perror(what);
  exit(1);
}

/* The caller waits in its ioctl meanwhile, so its memory can be used directly, which spares CUSE's retries for each pointer. */
static int copy(pid_t caller, uint64_t theirs, void *ours, size_t length, int to_caller) {
  struct iovec local = {ours, length}, remote = {(void *)(uintptr_t)theirs, length};
  return (to_caller ? process_vm_writev : process_vm_readv)(caller, &local, 1, &remote, 1, 0) == (ssize_t)length;
}

/* Returns 0, or the error that the kernel's driver would. Either buffer may be absent. */
static int transfer(const struct node *node, pid_t caller, char kind, uint8_t chip, uint64_t sent, uint64_t received, uint32_t length) {
  uint8_t request[HEADER + LONGEST_TRANSFER] = {kind, node->bus, chip, node->mode, length}, reply[1 + LONGEST_TRANSFER] = {0};
  if (length > LONGEST_TRANSFER) return -EMSGSIZE;
  if (sent && !copy(caller, sent, request + HEADER, length, 0)) return -EFAULT;
  pthread_mutex_lock(&host_lock);
  if (write(host, request, HEADER + length) != (ssize_t)(HEADER + length)) fail("write to the host");
  for (ssize_t have = 0, count; have < (ssize_t)(1 + length); have += count) {
    if ((count = read(host, reply + have, 1 + length - have)) <= 0) fail("read from the host");
  }
  pthread_mutex_unlock(&host_lock);
  if (!reply[0]) return -EREMOTEIO;
  return received && !copy(caller, received, reply + 1, length, 1) ? -EFAULT : 0;
}

static int spi_ioctl(struct node *node, pid_t caller, uint32_t command, uint64_t argument) {
  struct spi_ioc_transfer message;
  switch (command) {
    case SPI_IOC_WR_MODE:
    case SPI_IOC_RD_MODE:
      return copy(caller, argument, &node->mode, 1, command == SPI_IOC_RD_MODE) ? 0 : -EFAULT;
    case SPI_IOC_WR_BITS_PER_WORD:
    case SPI_IOC_WR_MAX_SPEED_HZ:
      return 0;
    case SPI_IOC_MESSAGE(1):
      if (!copy(caller, argument, &message, sizeof message, 0)) return -EFAULT;
      int error = transfer(node, caller, 'S', node->chip_select, message.tx_buf, message.rx_buf, message.len);
      return error ? error : (int)message.len;
    default:
      return -ENOTTY;
  }
}

static int i2c_ioctl(const struct node *node, pid_t caller, uint32_t command, uint64_t argument) {
  unsigned long functions = I2C_FUNC_I2C;
  struct i2c_rdwr_ioctl_data data;
  if (command == I2C_FUNCS) return copy(caller, argument, &functions, sizeof functions, 1) ? 0 : -EFAULT;
  if (command != I2C_RDWR) return -ENOTTY;
  if (!copy(caller, argument, &data, sizeof data, 0)) return -EFAULT;
  for (uint32_t i = 0; i < data.nmsgs; i++) {
    struct i2c_msg message;
    if (!copy(caller, (uintptr_t)(data.msgs + i), &message, sizeof message, 0)) return -EFAULT;
    uint64_t buffer = (uintptr_t)message.buf;
    int reads = message.flags & I2C_M_RD;
    int error = transfer(node, caller, reads ? 'R' : 'W', message.addr, reads ? 0 : buffer, reads ? buffer : 0, message.len);
    if (error) return error;
  }
  return (int)data.nmsgs;
}

static void answer(const struct node *node, uint64_t unique, int error, void *body, size_t length) {
  struct fuse_out_header header = {sizeof header + length, error, unique};
  struct iovec parts[] = {{&header, sizeof header}, {body, length}};
  if (writev(node->cuse, parts, 2) < 0 && errno != ENOENT) fail("answer CUSE");
}

static void introduce(const struct node *node, uint64_t unique) {
  struct {
    struct cuse_init_out fields;
    char name[32];
  } init = {{.major = FUSE_KERNEL_VERSION, .minor = FUSE_KERNEL_MINOR_VERSION, .flags = CUSE_UNRESTRICTED_IOCTL, .max_read = 4096, .max_write = 4096}, ""};
  answer(node, unique, 0, &init, sizeof init.fields + 1 + snprintf(init.name, sizeof init.name, "DEVNAME=%s", node->name));
}

static void *serve(void *argument) {
  struct node *node = argument;
  union {
    struct {
      struct fuse_in_header header;
      struct fuse_ioctl_in ioctl;
    };
    char room[2 * FUSE_MIN_READ_BUFFER];
  } in;
  if ((node->cuse = open("/dev/cuse", O_RDWR)) < 0) fail("/dev/cuse");
  while (read(node->cuse, &in, sizeof in) > 0) {
    struct fuse_open_out opened = {0};
    struct fuse_ioctl_out done = {0};
    switch (in.header.opcode) {
      case CUSE_INIT:
        introduce(node, in.header.unique);
        break;
      case FUSE_OPEN:
        answer(node, in.header.unique, 0, &opened, sizeof opened);
        break;
      case FUSE_IOCTL:
        done.result = node->is_i2c ? i2c_ioctl(node, in.header.pid, in.ioctl.cmd, in.ioctl.arg) : spi_ioctl(node, in.header.pid, in.ioctl.cmd, in.ioctl.arg);
        answer(node, in.header.unique, 0, &done, sizeof done);
        break;
      case FUSE_INTERRUPT:
        break;
      default:
        answer(node, in.header.unique, in.header.opcode == FUSE_RELEASE ? 0 : -ENOSYS, NULL, 0);
    }
  }
  fail("read CUSE");
}

static int open_port(const char *wanted) {
  glob_t ports;
  if (glob("/sys/class/virtio-ports/*/name", 0, NULL, &ports) != 0) fail("virtio ports");
  for (size_t i = 0; i < ports.gl_pathc; i++) {
    char name[32] = "", device[40] = "/dev/";
    FILE *file = fopen(ports.gl_pathv[i], "r");
    if (!file) continue;
    int found = fscanf(file, "%31s", name) == 1 && strcmp(name, wanted) == 0;
    fclose(file);
    if (found && sscanf(ports.gl_pathv[i], "/sys/class/virtio-ports/%31[^/]", device + strlen(device)) == 1) return open(device, O_RDWR);
  }
  return -1;
}

int main(void) {
  if ((host = open_port("chips")) < 0) fail("the port to the host");
  for (size_t i = 0; i < sizeof nodes / sizeof *nodes; i++) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, serve, &nodes[i]) != 0) fail("pthread_create");
  }
  pause();
}
