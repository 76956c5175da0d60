// The classes of a C++ scanner from nerode-lex, for a machine without flex's header of this name.
//
// A program may be built partly with that header and partly with this one. So the members have the same types,
// and the virtual functions the same order. As with flex, define yyFlexLexer and include this again for each
// further class.
#ifndef __FLEX_LEXER_H
#define __FLEX_LEXER_H

#include <iostream>

struct yy_buffer_state;
typedef int yy_state_type;

// What all scanners have.
class FlexLexer {
 public:
  virtual ~FlexLexer() {}

  virtual void yy_switch_to_buffer(yy_buffer_state*) = 0;
  virtual yy_buffer_state* yy_create_buffer(std::istream*, int) = 0;
  virtual yy_buffer_state* yy_create_buffer(std::istream&, int) = 0;
  virtual void yy_delete_buffer(yy_buffer_state*) = 0;
  virtual void yyrestart(std::istream*) = 0;
  virtual void yyrestart(std::istream&) = 0;
  virtual int yylex() = 0;
  // A null stream stays as it was.
  virtual void switch_streams(std::istream*, std::ostream*) = 0;
  virtual void switch_streams(std::istream&, std::ostream&) = 0;

  int yylex(std::istream* yy_nerode_from, std::ostream* yy_nerode_to = 0) {
    return switch_streams(yy_nerode_from, yy_nerode_to), yylex();
  }
  int yylex(std::istream& yy_nerode_from, std::ostream& yy_nerode_to) {
    return switch_streams(yy_nerode_from, yy_nerode_to), yylex();
  }

  // The last token, and its line if the scanner counts them.
  const char* YYText() const { return yytext; }
  int YYLeng() const { return yyleng; }
  int lineno() const { return yylineno; }
  int debug() const { return yy_flex_debug; }
  void set_debug(int yy_nerode_on) { yy_flex_debug = yy_nerode_on; }

 protected:
  char* yytext;
  int yyleng, yylineno, yy_flex_debug;
};

#endif

#if defined(yyFlexLexer) || !defined(yyFlexLexerOnce)
#define yyFlexLexerOnce

class yyFlexLexer : public FlexLexer {
 public:
  // By default it reads std::cin, and echoes to std::cout.
  yyFlexLexer(std::istream* = 0, std::ostream* = 0);
  yyFlexLexer(std::istream&, std::ostream&);
  virtual ~yyFlexLexer();

  virtual void yy_switch_to_buffer(yy_buffer_state*);
  virtual yy_buffer_state* yy_create_buffer(std::istream*, int);
  virtual yy_buffer_state* yy_create_buffer(std::istream&, int);
  virtual void yy_delete_buffer(yy_buffer_state*);
  virtual void yyrestart(std::istream*);
  virtual void yyrestart(std::istream&);
  virtual int yylex();
  virtual void switch_streams(std::istream&, std::ostream&);
  virtual void switch_streams(std::istream* = 0, std::ostream* = 0);
  virtual int yywrap();
  void yypush_buffer_state(yy_buffer_state*);
  void yypop_buffer_state();

 protected:
  // For a subclass to replace.
  virtual int LexerInput(char*, int);
  virtual void LexerOutput(const char*, int);
  virtual void LexerError(const char*);

  // For actions.
  int yyinput();
  void yyunput(int, char*);
  void yy_flush_buffer(yy_buffer_state*);
  void yy_push_state(int);
  void yy_pop_state();
  int yy_top_state();

  // The scanner's own. Its code says what it keeps in each.
  int yy_get_next_buffer();
  yy_state_type yy_get_previous_state();
  void yy_init_buffer(yy_buffer_state*, std::istream&);
  void yy_load_buffer_state();
  void yyensure_buffer_stack();

  int yy_start_stack_ptr, yy_start_stack_depth, *yy_start_stack;
  std::istream yyin;
  std::ostream yyout;
  char yy_hold_char;
  int yy_n_chars;
  char* yy_c_buf_p;
  int yy_init, yy_start, yy_did_buffer_switch_on_eof;
  size_t yy_buffer_stack_top, yy_buffer_stack_max;
  yy_buffer_state** yy_buffer_stack;
  yy_state_type yy_last_accepting_state;
  char* yy_last_accepting_cpos;
  yy_state_type *yy_state_buf, *yy_state_ptr;
  char* yy_full_match;
  int *yy_full_state, yy_full_lp, yy_lp, yy_looking_for_trail_begin;
  int yy_more_flag, yy_more_len, yy_more_offset, yy_prev_more_offset;

 private:
  void ctor_common();
};

#endif
