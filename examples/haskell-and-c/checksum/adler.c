#include "checksum/adler.h"

uint32_t adler(const char *bytes, size_t count) {
  uint32_t low = 1, high = 0;
  for (size_t i = 0; i < count; i++) {
    low = (low + (unsigned char)bytes[i]) % 65521;
    high = (high + low) % 65521;
  }
  return high << 16 | low;
}
