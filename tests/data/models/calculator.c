/*
 * A stack calculator: reads commands until a 0, and writes the top of the stack.
 */
#include <assert.h>
#include <stdio.h>
#include "c8opt.h"

#define DEPTH 8
#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define SWAP(a, b) do { int swapped = (a); \
                        (a) = (b); (b) = swapped; } while (0)
#ifndef DEPTH
#error no depth
#elif DEPTH > 4 && defined(SWAP) && !defined NOTHING
typedef int16_t cell_t;
#else
typedef float cell_t;
#endif

typedef enum command { STOP, PUSH, PLUS, MINUS = 3, TIMES, EXCHANGE, } command_t;
static cell_t stack[DEPTH];
static size_t sp;

static void push(cell_t);
static cell_t pop(void) { assume(sp > 0); return stack[--sp]; }
static void
push (cell_t value)
{
	assume(sp < LENGTH(stack));
	stack[sp++] = value;
}

int main()
{
	for (unsigned commands = 0; ; ++commands) {
		command_t command = input(STOP, EXCHANGE);
		if (command == STOP) break;
		assume(commands < 10);
		switch (command) {
		case PUSH: push(input(-99, 99)); continue;
		case PLUS:
		case MINUS: {
			cell_t right = pop(), left = pop();
			push(command == PLUS ? left + right : left - right);
			break;
		}
		default:
			assume(sp >= 2);
			SWAP(stack[sp - 1], stack[sp - 2]);
			break;
		case TIMES:
			assume(sp >= 2);
			stack[sp - 2] *= stack[sp - 1], sp--;
		}
		assert(sp > 0);
		output(command - 3 < 0);
	}
	output(pop());
	return EXIT_SUCCESS;
}
