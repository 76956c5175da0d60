// Making and destroying a scanner, its memory and its errors.
#include "lex/templates.hpp"

namespace nerode::lex::templates {

const std::string_view kLifetime = R"c(
%if yyalloc
void *yyalloc(yy_size_t `size@P) {
  @G
  return malloc(`size);
}
%end
%if yyrealloc
void *yyrealloc(void *`memory, yy_size_t `size@P) {
  @G
  return realloc(`memory, `size);
}
%end
%if yyfree
void yyfree(void *`memory@P) {
  @G
  free(`memory);
}
%end

#define `FREE_ALL() \
  do { \
    for (; $yy_buffer_stack != NULL; --$yy_buffer_stack_top) { \
      yy_delete_buffer(YY_CURRENT_BUFFER_LVALUE@A); \
      if ($yy_buffer_stack_top == 0) break; \
    } \
    if ($yy_buffer_stack != NULL) yyfree($yy_buffer_stack@A); \
    if ($`start_stack != NULL) yyfree($`start_stack@A); \
    if ($`state_buf != NULL) yyfree($`state_buf@A); \
  } while (0)

%if !c++
static void yy_fatal_error(const char *`message@P) {
  @G
  fprintf(stderr, "%s\n", `message);
  exit(YY_EXIT_FAILURE);
}

@{accessor_definitions}

/* Forgets all buffers, and frees none. */
static int yy_init_globals(@V) {
  @G
@{resets}
%if yylineno !reentrant
  yylineno = 1;
%end
%if stdinit
  yyin = stdin;
  yyout = stdout;
%else
#ifdef YY_STDINIT
  yyin = stdin;
  yyout = stdout;
#else
  yyin = yyout = NULL;
#endif
%end
  return 0;
}

%if reentrant
/* The user may have given yyscan_t any type of pointer. */
static int `make_scanner(yyscan_t *`made, yyscan_t `for_yyalloc) {
  if (`made == NULL) return errno = EINVAL, 1;
  *`made = (yyscan_t)yyalloc(sizeof(struct yyguts_t), `for_yyalloc);
  if (*`made == NULL) return errno = ENOMEM, 1;
  memset((void *)*`made, 0, sizeof(struct yyguts_t));
  return yy_init_globals(*`made);
}

int yylex_init(yyscan_t *`made) { return `make_scanner(`made, NULL); }

int yylex_init_extra(YY_EXTRA_TYPE `extra, yyscan_t *`made) {
  struct yyguts_t `lender; /* from which yyalloc() may take the extra data */
  memset((void *)&`lender, 0, sizeof `lender);
  `lender.yyextra_r = `extra;
  if (`make_scanner(`made, (yyscan_t)&`lender) != 0) return 1;
  ((struct yyguts_t *)*`made)->yyextra_r = `extra;
  return 0;
}
%end

int yylex_destroy(@V) {
  @G
  `FREE_ALL();
  yy_init_globals(@O);
%if reentrant
  yyfree((void *)yyscanner, yyscanner);
%end
  return 0;
}

%if array
static void yy_flex_strncpy(char *`to, const char *`from, int `count@P) {
  @G
  memmove(`to, `from, (size_t)`count);
}
%end
#ifdef YY_NEED_STRLEN
static int yy_flex_strlen(const char *`text@P) {
  @G
  return (int)strlen(`text);
}
#endif
%if stdinit !reentrant
#ifdef __GNUC__
/* In C, stdin cannot be a variable's first value. */
static __attribute__((__constructor__)) void `open_standard_streams(void) {
  yyin = stdin;
  yyout = stdout;
}
#endif
%end
%end
%if main

int main(void) {
%if c++
  yyFlexLexer `scanner;
  `scanner.yylex();
%else
%if reentrant
  yyscan_t yyscanner;
  if (yylex_init(&yyscanner) != 0) return YY_EXIT_FAILURE;
%end
  yylex(@O);
  yylex_destroy(@O);
%end
  return 0;
}
%end
)c";

const std::string_view kForEpilogue = R"c(
#undef yyless
#define yyless(`count) `LESS(`count)
#define YYTABLES_NAME "yytables"
%if m4-names
#define M4_YY_DECL_GUTS_VAR() @G
#define M4_YY_CALL_ONLY_ARG @O
#define M4_YY_CALL_LAST_ARG @A
%end
)c";

// These come before the user's code, which may have macros of their names.
const std::string_view kEarlyMembers = R"c(
%if !yywrap
int yyFlexLexer::yywrap() { return 1; }
%end
%if subclass
int yyFlexLexer::yylex() {
  LexerError("yyFlexLexer::yylex invoked but %option yyclass used");
  return 0;
}
%end
)c";

const std::string_view kClassMembers = R"c(
yyFlexLexer::yyFlexLexer(std::istream *`from, std::ostream *`to)
    : yyin(`from != NULL ? `from->rdbuf() : std::cin.rdbuf()),
      yyout(`to != NULL ? `to->rdbuf() : std::cout.rdbuf()) {
  ctor_common();
}

yyFlexLexer::yyFlexLexer(std::istream &`from, std::ostream &`to) : yyin(`from.rdbuf()), yyout(`to.rdbuf()) {
  ctor_common();
}

void yyFlexLexer::ctor_common() {
@{resets}
  yytext = NULL;
  yyleng = yy_flex_debug = 0;
  yylineno = 1;
}

yyFlexLexer::~yyFlexLexer() { `FREE_ALL(); }

void yyFlexLexer::switch_streams(std::istream &`from, std::ostream &`to) {
  YY_BUFFER_STATE const `buffer = yy_create_buffer(`from, YY_BUF_SIZE);
  yy_delete_buffer(YY_CURRENT_BUFFER);
  yy_switch_to_buffer(`buffer);
  yyout.rdbuf(`to.rdbuf());
}

void yyFlexLexer::switch_streams(std::istream *`from, std::ostream *`to) {
  switch_streams(`from != NULL ? *`from : yyin, `to != NULL ? *`to : yyout);
}

YY_BUFFER_STATE yyFlexLexer::yy_create_buffer(std::istream *`from, int `size) {
  return yy_create_buffer(`from != NULL ? *`from : yyin, `size);
}

void yyFlexLexer::yyrestart(std::istream *`from) { yyrestart(`from != NULL ? *`from : yyin); }

int yyFlexLexer::LexerInput(char *`to, int `most) {
  if (yyin.eof() || yyin.fail()) return 0;
#ifdef YY_INTERACTIVE
  /* One byte at a time, so that the stream keeps all that no token has needed. */
  (void)`most;
  return yyin.get(`to[0]) ? 1 : yyin.bad() ? -1 : 0;
#else
  yyin.read(`to, `most);
  return yyin.bad() ? -1 : (int)yyin.gcount();
#endif
}

void yyFlexLexer::LexerOutput(const char *`bytes, int `size) { yyout.write(`bytes, `size); }

void yyFlexLexer::LexerError(const char *`message) {
  std::cerr << `message << std::endl;
  exit(YY_EXIT_FAILURE);
}
)c";

}  // namespace nerode::lex::templates
