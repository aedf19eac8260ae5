// Writes random programs from the rules in idioms/*.txt.
//
// A rule starts with a line such as "= loop 3 if master unless handler": its name, its weight among
// the rules of that name, and when it may be chosen. "if" and "unless" ask whether names are bound;
// "once" allows one use in a program; and "nests" makes it rarer as the program grows. Its text
// follows, indented, with these replaced:
//
//   {a|b|c}            one of them                {1..6}     a number
//   {name=text}        nothing; binds the name, here and in the rules that are used from here
//   {name}             what it is bound to, or else one of the rules of that name
//   {+name}            such a rule, sharing this one's labels and bindings
//   {take &70 2 &7E}   the next address of &70, &72 ... &7E that has not been given out
//   @name              a label that belongs to this use of the rule
//   [body]             on a line of its own: the lines after it go to that section of the program
//
// The sections are, in order: head, symbols, early, main, body, tail and late.
#pragma once

#include "draft.h"
#include "random.h"

typedef struct Grammar {
    VECTOR(struct Rule) rules; // in order of name
} Grammar;

// `text` must outlast the grammar.
void grammar_add(Grammar *grammar, Arena *arena, const char *text);
Draft grammar_write(const Grammar *grammar, Arena *arena, const char *start, Random random);
