/* Preloaded into the agent, this fails every fsync of a file while the file that FAIL_SYNCS_WHILE names exists. */
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

int fsync(int descriptor) {
  const char *flag = getenv("FAIL_SYNCS_WHILE");
  struct stat file;
  if (flag && access(flag, F_OK) == 0 && fstat(descriptor, &file) == 0 && S_ISREG(file.st_mode)) {
    errno = EIO;
    return -1;
  }
  return (int)syscall(SYS_fsync, descriptor);
}
