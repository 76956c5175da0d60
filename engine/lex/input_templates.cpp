// Reading: more bytes for a buffer, the matches that take them, input() and unput(); and the stack of
// conditions. In a C++ scanner, two functions borrow names of flex's, since it can have no other members.
#include "lex/templates.hpp"

namespace nerode::lex::templates {

const std::string_view kMoving = R"c(
/* Moves the bytes from `from on by `shift, into room for `room bytes in all. */
#define `MOVE_BYTES(`from, `shift, `room) \
  do { \
    YY_BUFFER_STATE const `own = YY_CURRENT_BUFFER_LVALUE; \
    const ptrdiff_t `first = (`from) - `own->yy_ch_buf, `by = (`shift); \
    const ptrdiff_t `begin = $`token - `own->yy_ch_buf, `next = $yy_c_buf_p - `own->yy_ch_buf; \
    const size_t `wanted = (`room); \
    if (`wanted > INT32_MAX - 2) YY_FATAL_ERROR("a token is longer than 2 GB"); \
    if (`wanted > (size_t)`own->yy_buf_size) { \
      char *const `grown = (char *)(`own->yy_is_our_buffer ? yyrealloc(`own->yy_ch_buf, `wanted + 2@A) \
                                                           : yyalloc(`wanted + 2@A)); \
      if (`grown == NULL) YY_FATAL_ERROR("fatal error - scanner input buffer overflow"); \
      if (!`own->yy_is_our_buffer) memcpy(`grown, `own->yy_ch_buf, (size_t)`own->yy_n_chars + 2); \
      `own->yy_ch_buf = `grown; \
      `own->yy_buf_size = (int)`wanted; \
      `own->yy_is_our_buffer = 1; \
    } \
    if (`by != 0) \
      memmove(`own->yy_ch_buf + `first + `by, `own->yy_ch_buf + `first, \
              (size_t)(`own->yy_n_chars - `first) + 2); \
    $yy_n_chars = `own->yy_n_chars += (int)`by; \
    $`token = `own->yy_ch_buf + `begin + `by; \
    $yy_c_buf_p = `own->yy_ch_buf + `next + `by; \
    $`limit = `own->yy_ch_buf + `own->yy_n_chars; \
    $`hidden_at = $`hidden_at > `first ? $`hidden_at + (int)`by : 0; \
    `MOVE_TEXT; \
  } while (0)
%if array
#define `MOVE_TEXT (void)0
%else
#define `MOVE_TEXT yytext = $`token
%end
#define `PUT_BACK(`byte) \
  do { \
    const char `put = (char)(`byte); \
    *$yy_c_buf_p = $yy_hold_char; \
    if ($yy_c_buf_p == YY_CURRENT_BUFFER_LVALUE->yy_ch_buf) { \
      const size_t `held = (size_t)YY_CURRENT_BUFFER_LVALUE->yy_n_chars, `gap = `held / 8 + 64; \
      `MOVE_BYTES($yy_c_buf_p, (ptrdiff_t)`gap, `held + `gap); \
    } \
    *--$yy_c_buf_p = $yy_hold_char = `put; \
    if ($`hidden_at != 0 && `HIDDEN_PLACE >= $yy_c_buf_p) $`hidden_at = 0; \
  } while (0)
)c";

const std::string_view kReading = R"c(
/* Reads more after `limit, and keeps the token. Says whether there was any. */
@Sint @M`read_more(@V) {
  @G
  YY_BUFFER_STATE const `buffer = YY_CURRENT_BUFFER_LVALUE;
  char *`to;
  size_t `held;
  int `most, `count = 0;
  if (`buffer->yy_buffer_status == YY_BUFFER_NEW) {
    `buffer->yy_input_file = @{file_of_yyin};
    `buffer->yy_buffer_status = YY_BUFFER_NORMAL;
  }
  if (!`buffer->yy_fill_buffer || `buffer->yy_buffer_status == YY_BUFFER_EOF_PENDING) return 0;
  if ($`token > $yy_c_buf_p) $`token = $yy_c_buf_p;
  /* It doubles once it is half full, so that a long token takes linear time. */
  `held = (size_t)($`limit - $`token);
  `MOVE_BYTES($`token, `buffer->yy_ch_buf - $`token,
                2 * `held < (size_t)`buffer->yy_buf_size ? 0 : `held < INT32_MAX / 5 ? 4 * `held + 2 : `held + `held / 8);
  `most = `buffer->yy_buf_size - `buffer->yy_n_chars;
  if (`most > YY_READ_BUF_SIZE) `most = YY_READ_BUF_SIZE;
  `to = $`limit;
  { YY_INPUT(`to, `count, `most); }
  if (`count < 0) `count = 0;
  if (`count > `most) YY_FATAL_ERROR("YY_INPUT gave more bytes than it was asked for");
  if (`count == 0) `buffer->yy_buffer_status = YY_BUFFER_EOF_PENDING;
  $yy_n_chars = `buffer->yy_n_chars += `count;
  $`limit = `to + `count;
  $`limit[0] = $`limit[1] = 0;
  return `count != 0;
}

/* At the end of a buffer's input. Says whether there is no other. */
#define `WRAP_UP(`is_end) \
  do { \
    $yy_did_buffer_switch_on_eof = 0; \
    `is_end = yywrap(@O) != 0; \
    if (!`is_end && !$yy_did_buffer_switch_on_eof) YY_NEW_FILE; \
  } while (0)

/* The match at yy_c_buf_p, by the tables, which read on where they must. It moves yy_c_buf_p to its end, and
   gives its rule; or else that for the end of the input; or 0 if it has gone on to another input. */
@Syy_state_type @M`match_by_tables(@V) {
  @G
  uint32_t `state = @{entry};
  size_t `read = 0, `length = 1;
  int `rule = YY_NUM_RULES, `is_end;
  for (;;) {
    const unsigned char *const `bytes = (const unsigned char *)$yy_c_buf_p;
    const size_t `size = (size_t)($`limit - $yy_c_buf_p);
    while (`read < `size && (`state = `dfa_step(`state, `bytes[`read++])) != 0) {
      if (`dfa_accepts[`state] == 0) continue;
      `rule = (int)`dfa_accepts[`state];
      `length = `read;
    }
    if ((`read != 0 && `dfa_is_last(`state)) || !`read_more(@O)) break;
  }
  if (`read != 0) {
    $yy_c_buf_p += `length;
    return `rule;
  }
  $yy_hold_char = 0;
  yyleng = `END_LENGTH;
  if (YY_CURRENT_BUFFER_LVALUE->yy_fill_buffer) YY_NEW_FILE; /* so that it may be read again, which empties it */
  `WRAP_UP(`is_end);
  *$yy_c_buf_p = $yy_hold_char;
  if ($yy_did_buffer_switch_on_eof) $`more_len = 0;
  return `is_end ? YY_STATE_EOF(YY_START) : 0;
}

%if needs-unput
#ifndef YY_NO_UNPUT
@Svoid @Myyunput(int `byte, char *`unused@P) {
  @G
  (void)`unused;
  `ENSURE_BUFFER();
  `PUT_BACK(`byte);
%if yylineno
  if (`byte == '\n') --yylineno;
%end
}
#endif
%end

%if needs-input
%if c++
int yyFlexLexer::yyinput() {
%else
#ifndef YY_NO_INPUT
#ifdef __cplusplus
static int yyinput(@V) {
#else
static int input(@V) {
#endif
%end
  @G
  int `byte, `is_end;
  `ENSURE_BUFFER();
  while ($yy_c_buf_p == $`limit) {
    if (`read_more(@O)) {
      $yy_hold_char = *$yy_c_buf_p;
      break;
    }
    if (YY_CURRENT_BUFFER_LVALUE->yy_fill_buffer) { /* it may be read again, but yytext stays */
      YY_CURRENT_BUFFER_LVALUE->yy_buffer_status = YY_BUFFER_NEW;
      YY_AT_BOL() = 1;
    }
    `WRAP_UP(`is_end);
    if (`is_end) return 0;
  }
  `byte = (unsigned char)$yy_hold_char;
  if (!`IS_HIDING) {
    $`hidden = `byte;
    $`hidden_at = (int)($yy_c_buf_p - YY_CURRENT_BUFFER_LVALUE->yy_ch_buf) + 1;
    *$yy_c_buf_p = 0;
  }
  $yy_hold_char = *++$yy_c_buf_p;
%if lines-begin
  YY_AT_BOL() = `byte == '\n';
%end
%if yylineno
  if (`byte == '\n') ++yylineno;
%end
  return `byte;
}
%if !c++
#endif
%end
%end
)c";

const std::string_view kConditionStack = R"c(
%if stack yy_push_state
@Svoid @Myy_push_state(int `condition@P) {
  @G
  if ($`start_stack_ptr >= $`start_stack_depth) {
    const int `depth = 2 * $`start_stack_depth + YY_START_STACK_INCR;
    void *const `memory = $`start_stack == NULL ? yyalloc((size_t)`depth * sizeof(int)@A)
                                                : yyrealloc($`start_stack, (size_t)`depth * sizeof(int)@A);
    if (`memory == NULL) YY_FATAL_ERROR("out of memory expanding start-condition stack");
    $`start_stack = (int *)`memory;
    $`start_stack_depth = `depth;
  }
  $`start_stack[$`start_stack_ptr++] = YY_START;
  BEGIN(`condition);
}
%end
%if stack yy_pop_state
@Svoid @Myy_pop_state(@V) {
  @G
  if ($`start_stack_ptr <= 0) {
    YY_FATAL_ERROR("start-condition stack underflow");
  } else {
    BEGIN($`start_stack[--$`start_stack_ptr]);
  }
}
%end
%if stack yy_top_state
@Sint @Myy_top_state(@V) {
  @G
  return $`start_stack_ptr > 0 ? $`start_stack[$`start_stack_ptr - 1] : YY_START;
}
%end
)c";

}  // namespace nerode::lex::templates
