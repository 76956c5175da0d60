// The scanner's state, and yylex() around the actions.
//
// A buffer's bytes end at `limit, where a 0 stands. yy_c_buf_p is where the next token begins. While an
// action runs, a 0 stands there too, to end yytext, and yy_hold_char has the byte that belongs there.
// `token is where the present token begins, whatever the action does to yytext.
// When input() moves on, the 0 that ends yytext stays. `hidden then has the byte that belongs there, and
// `hidden_at is 1 + its place in the buffer. A place before `token is left from an earlier action.
#include "lex/templates.hpp"

namespace nerode::lex::templates {

const std::string_view kTokenMacros = R"c(
/* Makes the bytes from `token to there the token. */
%if array
#define `TAKE(`end) \
  do { \
    const size_t `length = (size_t)(($yy_c_buf_p = (`end)) - $`token); \
    if ((size_t)$`more_len + `length >= YYLMAX) YY_FATAL_ERROR("token too large, exceeds YYLMAX"); \
    $yy_hold_char = *$yy_c_buf_p; \
    *$yy_c_buf_p = 0; \
    memcpy(yytext + $`more_len, $`token, `length + 1); \
    yyleng = $`more_len + (int)`length; \
  } while (0)
%else
#define `TAKE(`end) \
  do { \
    char *const `stop = (`end); \
    yytext = $`token; \
    yyleng = (int)(`stop - $`token); \
    $yy_c_buf_p = `stop; \
    $yy_hold_char = *`stop; \
    *`stop = 0; \
  } while (0)
%end
#define `RETAKE(`end) do { *$yy_c_buf_p = $yy_hold_char; `TAKE(`end); } while (0)
#define YY_DO_BEFORE_ACTION $`token = yy_bp - YY_MORE_ADJ; `TAKE(yy_cp);
#define YY_RESTORE_YY_MORE_OFFSET
#define `END_LENGTH (YY_MORE_ADJ + 1) /* flex counts the 0 that ends the input */
%if yylineno
#define `UNCOUNT_LINES(`from, `to) yylineno -= `count_lines(`from, `to)
%else
#define `UNCOUNT_LINES(`from, `to) (void)0
%end
#define YY_LESS_LINENO(`kept) `UNCOUNT_LINES(yytext + (`kept), yytext + yyleng)
#define YY_LINENO_REWIND_TO(`from) `UNCOUNT_LINES(`from, yy_cp)

#define `HIDDEN_PLACE (YY_CURRENT_BUFFER_LVALUE->yy_ch_buf + $`hidden_at - 1)
#define `IS_HIDING ($`hidden_at != 0 && `HIDDEN_PLACE >= $`token)
/* Undoes what input() has done, before scanning goes back to there. */
#define `UNHIDE(`back) \
  if (`IS_HIDING) { \
    *`HIDDEN_PLACE = (char)$`hidden; \
    `UNCOUNT_LINES((`back) > `HIDDEN_PLACE ? (`back) : `HIDDEN_PLACE, $yy_c_buf_p); \
  } \
  $`hidden_at = 0
%if array
/* What yymore() has kept is only in yytext. */
#define `LESS(`count) \
  do { \
    const int `kept = (int)(`count); \
    int `at = $`more_len; \
    char *const `cut = $`token + (`kept > `at ? `kept - `at : 0); \
    YY_LESS_LINENO(`kept); \
    `UNHIDE(`cut); \
    `RETAKE(`cut); \
    while (`at > `kept) `PUT_BACK(yytext[--`at]); \
    $`more_len = `at; \
    yytext[yyleng = `kept] = 0; \
  } while (0)
%else
#define `LESS(`count) \
  do { \
    const int `kept = (int)(`count); \
    YY_LESS_LINENO(`kept); \
    `UNHIDE($`token + `kept); \
    `RETAKE($`token + `kept); \
  } while (0)
%end
#define yyless(`count) do { `LESS(`count); yy_cp = $yy_c_buf_p; } while (0)
)c";

const std::string_view kState = R"c(
%if array !reentrant
char yytext[YYLMAX];
%end
%if reentrant
struct yyguts_t {
  YY_EXTRA_TYPE yyextra_r;
  FILE *yyin_r, *yyout_r;
  int yyleng_r, yy_flex_debug_r;
  int yylineno_r; /* which flex has, and never uses either */
%if bison-bridge
  YYSTYPE *yylval_r;
%end
%if bison-locations
  YYLTYPE *yylloc_r;
%end
@{members}
%if array
  char yytext_r[YYLMAX];
%else
  char *yytext_r;
%end
};
%if bison-bridge
#undef yylval
#define yylval yyg->yylval_r
%end
%if bison-locations
#undef yylloc
#define yylloc yyg->yylloc_r
%end
%end
%if !c++
static int `read_more(@V);
static yy_state_type `match_by_tables(@V);
static `MAYBE_UNUSED int yy_init_globals(@V);
%if unput
#ifndef YY_NO_UNPUT
static `MAYBE_UNUSED void yyunput(int `byte, char *`unused@P);
#endif
%end
%if array
static `MAYBE_UNUSED void yy_flex_strncpy(char *`to, const char *`from, int `count@P);
%end
%if array yymore
#define YY_NEED_STRLEN
%end
#ifdef YY_NEED_STRLEN
static `MAYBE_UNUSED int yy_flex_strlen(const char *`text@P);
#endif
%if input
#ifndef YY_NO_INPUT
#ifdef __cplusplus
static `MAYBE_UNUSED int yyinput(@V);
#else
static `MAYBE_UNUSED int input(@V);
#endif
#endif
%else
#ifndef YY_NO_INPUT
#define YY_NO_INPUT 1
#endif
%end
%if stack yy_push_state
static `MAYBE_UNUSED void yy_push_state(int `condition@P);
%end
%if stack yy_pop_state
static `MAYBE_UNUSED void yy_pop_state(@V);
%end
%if stack yy_top_state
static `MAYBE_UNUSED int yy_top_state(@V);
%end
%end
)c";

const std::string_view kHooks = R"c(
#ifndef YY_EXIT_FAILURE
#define YY_EXIT_FAILURE 2
#endif
#ifndef YY_FATAL_ERROR
%if c++
#define YY_FATAL_ERROR(`message) LexerError(`message)
%else
#define YY_FATAL_ERROR(`message) yy_fatal_error(`message@A)
%end
#endif
#ifndef ECHO
%if c++
#define ECHO LexerOutput(yytext, yyleng)
%else
#define ECHO do { if (fwrite(yytext, 1, (size_t)yyleng, yyout) == 0) {} } while (0)
%end
#endif
#ifndef YY_INPUT
%if c++
#define YY_INPUT(`to, `count, `most) \
  if (((`count) = LexerInput(`to, (int)(`most))) < 0) YY_FATAL_ERROR("input in flex scanner failed");
%else
#define YY_INPUT(`to, `count, `most) \
  if (((`count) = `read_file(yyin, `to, (int)(`most), YY_CURRENT_BUFFER_LVALUE->yy_is_interactive)) < 0) \
    YY_FATAL_ERROR("input in flex scanner failed");
/* From a terminal it takes a line at a time. Gives -1 for an error. */
static `MAYBE_UNUSED int `read_file(FILE *`file, char *`to, int `most, int `by_lines) {
  int `count = 0;
%if read
  (void)`by_lines;
  while ((`count = (int)read(fileno(`file), `to, (size_t)`most)) < 0 && errno == EINTR) {}
  return `count;
%else
  for (;; clearerr(`file)) {
    int `byte = 0;
    errno = 0;
    if (!`by_lines) `count = (int)fread(`to, 1, (size_t)`most, `file);
    while (`by_lines && `count < `most && `byte != '\n' && (`byte = getc(`file)) != EOF)
      `to[`count++] = (char)`byte;
    if (`count != 0 || !ferror(`file)) return `count;
    if (errno != EINTR) return -1;
  }
%end
}
%end
#endif
#ifndef yyterminate
#define yyterminate() return YY_NULL
#endif
#if !defined(YY_USER_ACTION) && !defined(YY_BREAK)
#define `SKIPS_IDLE_RULES
#endif
#ifndef YY_USER_ACTION
#define YY_USER_ACTION
#endif
#ifndef YY_BREAK
#define YY_BREAK break;
#endif

%if lines-begin
#define YY_RULE_SETUP \
  if (yyleng > 0) YY_AT_BOL() = yytext[yyleng - 1] == '\n'; \
  YY_USER_ACTION
%else
#define YY_RULE_SETUP YY_USER_ACTION
%end
)c";

const std::string_view kLexBegin = R"c(
YY_DECL {
  char *yy_bp, *yy_cp; /* where the match begins and ends */
  int yy_act;
  yy_state_type yy_current_state = 0; /* in which the match began */
%if rejects
  int `tried = 0, `has_states = 0; /* the length of the match; whether `state_buf is that of this one */
%end
  @G
%if bison-bridge !reentrant
  YYSTYPE *yylval `MAYBE_UNUSED;
%end
%if bison-locations !reentrant
  YYLTYPE *yylloc `MAYBE_UNUSED;
%end
%if bison-bridge
  yylval = yylval_param;
%end
%if bison-locations
  yylloc = yylloc_param;
%end
  if (`SELDOM($yy_init != 1)) { /* it is 2 after the current buffer was deleted */
#ifdef YY_USER_INIT
    if ($yy_init == 0) {
      $yy_init = 1;
      YY_USER_INIT;
    }
#endif
    $yy_init = 1;
    if ($yy_start == 0) $yy_start = 1;
%if c++
    if (!yyin) yyin.rdbuf(std::cin.rdbuf());
    if (!yyout) yyout.rdbuf(std::cout.rdbuf());
%else
    if (yyin == NULL) yyin = stdin;
    if (yyout == NULL) yyout = stdout;
%end
    `ENSURE_BUFFER();
  }
  {
)c";

const std::string_view kLexLoop = R"c(  for (;;) {
    const unsigned char *`end = NULL;
    yy_bp = $yy_c_buf_p;
    *yy_bp = $yy_hold_char;
%if yymore
%if array
    $`more_len = $`more_flag ? (int)strlen(yytext) : 0;
%else
    /* An action may have moved yytext, to keep less. */
    $`more_len = $`more_flag && yytext >= $`token && yytext < yy_bp ? (int)(yy_bp - yytext) : 0;
    if ($`more_len != 0 && `IS_HIDING) { /* as in flex, each byte that input() took is kept as a 0 */
      if (`HIDDEN_PLACE < yy_bp) memset(`HIDDEN_PLACE, 0, (size_t)(yy_bp - `HIDDEN_PLACE));
      $`hidden_at = 0;
    }
%end
    $`more_flag = 0;
%end
%if idle-rules
#ifdef `SKIPS_IDLE_RULES
  `match:
#endif
%end
    yy_current_state = (yy_state_type)@{entry};
    yy_act = `dfa_quick((const unsigned char *)yy_bp, (const unsigned char *)$`limit, (uint32_t)yy_current_state, &`end);
%if idle-rules
#ifdef `SKIPS_IDLE_RULES
    if (`is_idle[yy_act]) {
%if yylineno
      if (`is_idle[yy_act] == 2) yylineno += `count_lines(yy_bp, (const char *)`end);
%end
%if lines-begin
      YY_AT_BOL() = `end[-1] == '\n';
%end
%if yymore
      $`more_len = 0;
%end
      yy_bp += (const char *)`end - yy_bp;
      goto `match;
    }
#endif
%end
    $`token = yy_bp - YY_MORE_ADJ;
    if (yy_act != 0) {
      yy_cp = yy_bp + ((const char *)`end - yy_bp);
    } else {
      $yy_c_buf_p = yy_bp;
      yy_act = `match_by_tables(@O);
      if (yy_act == 0) { /* it has gone on to another input */
        $yy_hold_char = *$yy_c_buf_p;
        continue;
      }
      yy_bp = $`token + YY_MORE_ADJ;
      yy_cp = $yy_c_buf_p;
    }
%if rejects
    `has_states = 0;
  `take:
    `tried = (int)(yy_cp - yy_bp);
%end
    `TAKE(yy_cp);
%if debug
    if (yy_flex_debug) `trace(yy_act, yytext, YY_START);
%end
    switch (yy_act) {
)c";

const std::string_view kLexEnd = R"c(    }
%if rejects
    continue;
    /* The states on the way to the match say which others there are. */
  `reject: `MAYBE_UNUSED;
    `UNHIDE($`token);
    *$yy_c_buf_p = $yy_hold_char;
    yy_bp = $`token + YY_MORE_ADJ;
    if (yy_act > YY_NUM_RULES || `tried > $`limit - yy_bp) YY_FATAL_ERROR("there is no match left to REJECT");
    if (!`has_states) {
      int `at;
      if (`tried >= $`state_room) {
        if ($`state_buf != NULL) yyfree($`state_buf@A);
        $`state_buf = (yy_state_type *)yyalloc(2 * ((size_t)`tried + 1) * sizeof(yy_state_type)@A);
        if ($`state_buf == NULL) YY_FATAL_ERROR("out of dynamic memory in yylex()");
        $`state_room = `tried < INT32_MAX / 2 ? 2 * (`tried + 1) : INT32_MAX;
      }
      $`state_buf[0] = yy_current_state;
      for (`at = 0; `at < `tried; ++`at)
        $`state_buf[`at + 1] = (yy_state_type)`dfa_step((uint32_t)$`state_buf[`at], (unsigned char)yy_bp[`at]);
      `has_states = 1;
    }
    yy_act = `runner_up($`state_buf[`tried], yy_act);
    while (yy_act == 0 && `tried > 1) yy_act = (int)`dfa_accepts[$`state_buf[--`tried]];
    if (yy_act == 0) yy_act = YY_NUM_RULES;
    yy_cp = yy_bp + `tried;
    goto `take;
%end
  }
  }
}
)c";

}  // namespace nerode::lex::templates
