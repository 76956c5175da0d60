// What a program sees of its scanner. `@{p}` is the prefix in the header, and yy in the scanner, where macros
// rename it.
#include "lex/templates.hpp"

namespace nerode::lex::templates {

const std::string_view kTypes = R"c(#define FLEX_SCANNER
#define YY_FLEX_MAJOR_VERSION 2
#define YY_FLEX_MINOR_VERSION 6
#define YY_FLEX_SUBMINOR_VERSION 4
#define FLEX_BETA
#define YY_NERODE_LEX 1
%if lex-compat
#define YY_FLEX_LEX_COMPAT
%end

#include <errno.h>
#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
%if c++
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
%end

#define yyconst const
#ifndef FLEXINT_H
#define FLEXINT_H
typedef int8_t flex_int8_t;
typedef int16_t flex_int16_t;
typedef int32_t flex_int32_t;
typedef uint8_t flex_uint8_t;
typedef uint16_t flex_uint16_t;
typedef uint32_t flex_uint32_t;
#endif
%if reentrant
#ifndef YY_TYPEDEF_YY_SCANNER_T
#define YY_TYPEDEF_YY_SCANNER_T
typedef void *yyscan_t;
#endif
%end
#ifndef YY_TYPEDEF_YY_BUFFER_STATE
#define YY_TYPEDEF_YY_BUFFER_STATE
typedef struct yy_buffer_state *YY_BUFFER_STATE;
#endif
#ifndef YY_TYPEDEF_YY_SIZE_T
#define YY_TYPEDEF_YY_SIZE_T
typedef size_t yy_size_t;
#endif
#ifndef YY_BUF_SIZE
#define YY_BUF_SIZE 16384
#endif

#ifndef YY_STRUCT_YY_BUFFER_STATE
#define YY_STRUCT_YY_BUFFER_STATE
struct yy_buffer_state {
%if c++
  std::streambuf *yy_input_file;
%else
  FILE *yy_input_file;
%end
  char *yy_ch_buf;  /* its bytes, and two of 0 after them */
  char *yy_buf_pos; /* where scanning goes on, while another buffer is current */
  int yy_buf_size;  /* the most bytes that it has room for */
  int yy_n_chars;   /* how many it has */
  int yy_is_our_buffer, yy_is_interactive, yy_at_bol;
  int yy_bs_lineno, yy_bs_column; /* for a reentrant scanner */
  int yy_fill_buffer;             /* 0 for a text in memory */
  int yy_buffer_status;
};
#endif
)c";

const std::string_view kFunctions = R"c(
%if !c++
%if !reentrant
extern FILE *@{p}in, *@{p}out;
%if array
extern char @{p}text[];
%else
extern char *@{p}text;
%end
extern int @{p}leng, @{p}lineno;
%end
void @{p}restart(FILE *`file@P);
YY_BUFFER_STATE @{p}_create_buffer(FILE *`file, int `size@P);
void @{p}_switch_to_buffer(YY_BUFFER_STATE `buffer@P);
void @{p}_flush_buffer(YY_BUFFER_STATE `buffer@P);
void @{p}_delete_buffer(YY_BUFFER_STATE `buffer@P);
void @{p}push_buffer_state(YY_BUFFER_STATE `buffer@P);
void @{p}pop_buffer_state(@V);
YY_BUFFER_STATE @{p}_scan_buffer(char *`bytes, yy_size_t `size@P);
YY_BUFFER_STATE @{p}_scan_bytes(const char *`bytes, int `size@P);
YY_BUFFER_STATE @{p}_scan_string(const char *`string@P);
%end
void *@{p}alloc(yy_size_t `size@P);
void *@{p}realloc(void *`memory, yy_size_t `size@P);
void @{p}free(void *`memory@P);
)c";

const std::string_view kActionMacros = R"c(
#undef yynoreturn
#ifdef __GNUC__
#define `MAYBE_UNUSED __attribute__((__unused__))
#define `INLINE __inline__
#define yynoreturn __attribute__((__noreturn__))
#define `SELDOM(`test) __builtin_expect(!!(`test), 0)
#else
#define `MAYBE_UNUSED
#define `INLINE inline
#define yynoreturn
#define `SELDOM(`test) (`test)
#endif
typedef int yy_state_type;
typedef unsigned char YY_CHAR;
#define YY_SC_TO_UI(`byte) ((YY_CHAR)(`byte))

#define YY_NULL 0
#define EOB_ACT_CONTINUE_SCAN 0
#define EOB_ACT_END_OF_FILE 1
#define EOB_ACT_LAST_MATCH 2
#define YY_STATE_BUF_SIZE ((YY_BUF_SIZE + 2) * sizeof(yy_state_type))
#ifndef YY_INT_ALIGNED
%if align
#define YY_INT_ALIGNED long int
%else
#define YY_INT_ALIGNED short int
%end
#endif
#define YY_END_OF_BUFFER_CHAR 0
#define YY_BUFFER_NEW 0
#define YY_BUFFER_NORMAL 1
#define YY_BUFFER_EOF_PENDING 2 /* the input has ended, and the last bytes are still being scanned */
#define YY_NUM_RULES @{default_rule}
#define YY_END_OF_BUFFER (YY_NUM_RULES + 1)
#define YY_STATE_EOF(`condition) (YY_END_OF_BUFFER + 1 + (`condition))

#define BEGIN $yy_start = 1 + 2 *
#define YY_START (($yy_start - 1) / 2)
#define YYSTATE YY_START
#define YY_CURRENT_BUFFER_LVALUE $yy_buffer_stack[$yy_buffer_stack_top]
#define YY_CURRENT_BUFFER ($yy_buffer_stack != NULL ? YY_CURRENT_BUFFER_LVALUE : NULL)
#define YY_NEW_FILE yyrestart(yyin@A)
%if !c++
#define YY_FLUSH_BUFFER yy_flush_buffer(YY_CURRENT_BUFFER@A)
%end
#define yy_new_buffer yy_create_buffer
#define `ENSURE_BUFFER() \
  if (YY_CURRENT_BUFFER == NULL) yy_switch_to_buffer(yy_create_buffer(yyin, YY_BUF_SIZE@A)@A)
#define yy_set_interactive(`on) { `ENSURE_BUFFER(); YY_CURRENT_BUFFER_LVALUE->yy_is_interactive = (`on); }
#define yy_set_bol(`on) { `ENSURE_BUFFER(); YY_CURRENT_BUFFER_LVALUE->yy_at_bol = (`on) != 0; }
#define YY_AT_BOL() (YY_CURRENT_BUFFER_LVALUE->yy_at_bol)
#define YY_MORE_ADJ @{kept_in_buffer}
%if array
#ifndef YYLMAX
#define YYLMAX 8192
#endif
%else
#undef yytext_ptr
%if reentrant
#define yytext_ptr yytext_r
%else
#define yytext_ptr yytext
%end
%end
#define unput(`byte) yyunput(`byte, $`token@A)
%if yymore
#define yymore() ($`more_flag = 1)
%else
#define yymore() `yymore_needs_option_yymore
%end
%if rejects
#define REJECT { goto `reject; }
%else
#define REJECT `reject_needs_option_reject
%end
%if !yywrap !c++
#define YY_SKIP_YYWRAP
#undef @{prefix}wrap
#define @{prefix}wrap(@O) 1
%end
%if c++ interactive
#define YY_INTERACTIVE
%end
%if debug
#define FLEX_DEBUG
%end

@{aliases}
%if c++
#define `read_more yy_get_next_buffer
#define `match_by_tables yy_get_previous_state
%else
%if reentrant
#define yyin yyg->yyin_r
#define yyout yyg->yyout_r
#define yytext yyg->yytext_r
#define yyleng yyg->yyleng_r
#define yyextra yyg->yyextra_r
#define yy_flex_debug yyg->yy_flex_debug_r
#define yylineno (YY_CURRENT_BUFFER_LVALUE->yy_bs_lineno)
#define yycolumn (YY_CURRENT_BUFFER_LVALUE->yy_bs_column)
%else
extern int yy_flex_debug;
@{variables}
%end
static `MAYBE_UNUSED yynoreturn void yy_fatal_error(const char *`message@P);
static void yy_load_buffer_state(@V);
static void yy_init_buffer(YY_BUFFER_STATE `buffer, FILE *`file@P);
static void yyensure_buffer_stack(@V);
%end
)c";

const std::string_view kAccessors = R"c(
%if unistd
#ifndef YY_NO_UNISTD_H
#include <unistd.h>
#endif
%else
#ifndef YY_NO_UNISTD_H
#define YY_NO_UNISTD_H 1
#endif
%end
#ifndef YY_READ_BUF_SIZE
#define YY_READ_BUF_SIZE 8192
#endif
#ifndef YY_START_STACK_INCR
#define YY_START_STACK_INCR 25
#endif
%if extra-type
%if !header
#undef YY_EXTRA_TYPE
%end
#ifndef YY_EXTRA_TYPE
#define YY_EXTRA_TYPE @{extra}
#endif
%else
#ifndef YY_EXTRA_TYPE
#define YY_EXTRA_TYPE void *
#endif
%end
%if !c++
%if reentrant
int @{p}lex_init(yyscan_t *`made);
int @{p}lex_init_extra(@{extra} `extra, yyscan_t *`made);
%end
int @{p}lex_destroy(@V);
@{accessor_declarations}
%if yywrap
#ifndef YY_SKIP_YYWRAP
#ifdef __cplusplus
extern "C" int @{p}wrap(@V);
#else
extern int @{p}wrap(@V);
#endif
#endif
%end
%end
)c";

const std::string_view kLexDeclaration = R"c(
#ifndef YY_DECL
%if !c++
extern int @{p}lex(@{lex_parameters});
%end
%if !header
#define YY_DECL_IS_OURS 1
%if c++
#define YY_DECL int yyFlexLexer::yylex()
%else
#define YY_DECL int yylex(@{lex_parameters})
%end
%end
#endif
)c";

}  // namespace nerode::lex::templates
