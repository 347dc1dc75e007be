#include <stdio.h>

#include "squares.h"

int main(void) { printf("%d\n", SQUARES[7]); }
