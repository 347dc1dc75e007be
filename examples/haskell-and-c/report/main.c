#include "HsFFI.h"

void report(const char *word);

int main(int argc, char **argv) {
  hs_init(&argc, &argv);
  for (int i = 1; i < argc; i++) report(argv[i]);
  hs_exit();
  return 0;
}
