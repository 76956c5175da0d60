// Buffers, and their stack. `@{file}` is FILE * or std::istream &.
#include "lex/templates.hpp"

namespace nerode::lex::templates {

const std::string_view kBuffers = R"c(
/* Takes up the current buffer where it was left. */
@Svoid @Myy_load_buffer_state(@V) {
  @G
  YY_BUFFER_STATE const `buffer = YY_CURRENT_BUFFER_LVALUE;
  $`token = $yy_c_buf_p = `buffer->yy_buf_pos;
  $`limit = `buffer->yy_ch_buf + ($yy_n_chars = `buffer->yy_n_chars);
  $yy_hold_char = *$yy_c_buf_p;
  $`hidden_at = 0;
%if !array
  yytext = $`token;
%end
%if c++
  yyin.rdbuf(`buffer->yy_input_file);
%else
  yyin = `buffer->yy_input_file;
%end
}

#define `LEAVE_BUFFER() \
  if (YY_CURRENT_BUFFER != NULL) { \
    *$yy_c_buf_p = $yy_hold_char; \
    YY_CURRENT_BUFFER_LVALUE->yy_buf_pos = $yy_c_buf_p; \
  }

/* Makes room for one more. */
@Svoid @Myyensure_buffer_stack(@V) {
  @G
  const size_t `most = 2 * $yy_buffer_stack_max + 4;
  void *`memory;
  if ($yy_buffer_stack_top + 1 < $yy_buffer_stack_max) return;
  `memory = $yy_buffer_stack == NULL ? yyalloc(`most * sizeof(YY_BUFFER_STATE)@A)
                                     : yyrealloc($yy_buffer_stack, `most * sizeof(YY_BUFFER_STATE)@A);
  if (`memory == NULL) YY_FATAL_ERROR("out of dynamic memory in yyensure_buffer_stack()");
  $yy_buffer_stack = (YY_BUFFER_STATE *)`memory;
  while ($yy_buffer_stack_max < `most) $yy_buffer_stack[$yy_buffer_stack_max++] = NULL;
}

void @Myy_flush_buffer(YY_BUFFER_STATE `buffer@P) {
  @G
  if (`buffer == NULL) return;
  `buffer->yy_buf_pos = `buffer->yy_ch_buf;
  `buffer->yy_ch_buf[0] = `buffer->yy_ch_buf[1] = 0;
  `buffer->yy_n_chars = 0;
  `buffer->yy_at_bol = 1;
  `buffer->yy_buffer_status = YY_BUFFER_NEW;
  if (`buffer == YY_CURRENT_BUFFER) yy_load_buffer_state(@O);
}

%if !c++ !never-interactive !always-interactive
/* In strict C, <stdio.h> does not declare this. */
#if defined(__STRICT_ANSI__) && !defined(__cplusplus) && !defined(fileno) && !defined(_POSIX_C_SOURCE)
extern int fileno(FILE *);
#endif
%end
@Svoid @Myy_init_buffer(YY_BUFFER_STATE `buffer, @{file}`file@P) {
  const int `errno = errno;
%if c++
  `buffer->yy_input_file = `file.rdbuf();
  `buffer->yy_is_interactive = 0;
%else
  `buffer->yy_input_file = `file;
%if always-interactive
  `buffer->yy_is_interactive = 1;
%else
%if never-interactive
  `buffer->yy_is_interactive = 0;
%else
  `buffer->yy_is_interactive = `file != NULL && isatty(fileno(`file)) > 0;
%end
%end
%end
  `buffer->yy_fill_buffer = 1;
  yy_flush_buffer(`buffer@A);
  errno = `errno;
}

YY_BUFFER_STATE @Myy_create_buffer(@{file}`file, int `size@P) {
  @G
  YY_BUFFER_STATE const `buffer = (YY_BUFFER_STATE)yyalloc(sizeof(struct yy_buffer_state)@A);
  if (`buffer == NULL) YY_FATAL_ERROR("out of dynamic memory in yy_create_buffer()");
  `buffer->yy_buf_size = `size > 0 ? `size : 1;
  `buffer->yy_ch_buf = (char *)yyalloc((size_t)`buffer->yy_buf_size + 2@A);
  if (`buffer->yy_ch_buf == NULL) YY_FATAL_ERROR("out of dynamic memory in yy_create_buffer()");
  `buffer->yy_is_our_buffer = `buffer->yy_bs_lineno = 1;
  `buffer->yy_bs_column = 0;
  yy_init_buffer(`buffer, `file@A);
  return `buffer;
}

void @Myy_delete_buffer(YY_BUFFER_STATE `buffer@P) {
  @G
  if (`buffer == NULL) return;
  if (`buffer == YY_CURRENT_BUFFER) {
    YY_CURRENT_BUFFER_LVALUE = NULL;
    if ($yy_init != 0) $yy_init = 2;
    $yy_hold_char = 0; /* it serves as an empty text, since yywrap() may be the caller */
    $`token = $yy_c_buf_p = $`limit = &$yy_hold_char;
    $`more_len = $`hidden_at = 0;
  }
  if (`buffer->yy_is_our_buffer) yyfree(`buffer->yy_ch_buf@A);
  yyfree(`buffer@A);
}

void @Myy_switch_to_buffer(YY_BUFFER_STATE `buffer@P) {
  @G
  yyensure_buffer_stack(@O);
  if (`buffer == NULL || `buffer == YY_CURRENT_BUFFER_LVALUE) return;
  `LEAVE_BUFFER();
  YY_CURRENT_BUFFER_LVALUE = `buffer;
  yy_load_buffer_state(@O);
  $yy_did_buffer_switch_on_eof = 1;
}

void @Myypush_buffer_state(YY_BUFFER_STATE `buffer@P) {
  @G
  if (`buffer == NULL) return;
  yyensure_buffer_stack(@O);
  `LEAVE_BUFFER();
  if (YY_CURRENT_BUFFER_LVALUE != NULL) ++$yy_buffer_stack_top;
  yy_switch_to_buffer(`buffer@A);
}

void @Myypop_buffer_state(@V) {
  @G
  if (YY_CURRENT_BUFFER == NULL) return;
  yy_delete_buffer(YY_CURRENT_BUFFER_LVALUE@A);
  if ($yy_buffer_stack_top > 0) --$yy_buffer_stack_top;
  if (YY_CURRENT_BUFFER_LVALUE == NULL) return;
  yy_load_buffer_state(@O);
  $yy_did_buffer_switch_on_eof = 1;
}

void @Myyrestart(@{file}`file@P) {
  @G
  if (YY_CURRENT_BUFFER == NULL) {
    yyensure_buffer_stack(@O);
    YY_CURRENT_BUFFER_LVALUE = yy_create_buffer(`file, YY_BUF_SIZE@A);
  }
  yy_init_buffer(YY_CURRENT_BUFFER_LVALUE, `file@A);
}
)c";

const std::string_view kMemoryBuffers = R"c(
%if yy_scan_buffer
YY_BUFFER_STATE yy_scan_buffer(char *`bytes, yy_size_t `size@P) {
  @G
  YY_BUFFER_STATE `buffer;
  if (`size < 2 || `size > INT32_MAX || `bytes[`size - 2] != 0 || `bytes[`size - 1] != 0) return NULL;
  `buffer = (YY_BUFFER_STATE)yyalloc(sizeof(struct yy_buffer_state)@A);
  if (`buffer == NULL) YY_FATAL_ERROR("out of dynamic memory in yy_scan_buffer()");
  memset(`buffer, 0, sizeof(struct yy_buffer_state));
  `buffer->yy_buf_pos = `buffer->yy_ch_buf = `bytes;
  `buffer->yy_n_chars = `buffer->yy_buf_size = (int)`size - 2;
  `buffer->yy_at_bol = `buffer->yy_bs_lineno = 1;
  yy_switch_to_buffer(`buffer@A);
  return `buffer;
}
%end
%if yy_scan_bytes
YY_BUFFER_STATE yy_scan_bytes(const char *`bytes, int `size@P) {
  @G
  char *const `copy = `size < 0 ? NULL : (char *)yyalloc((size_t)`size + 2@A);
  YY_BUFFER_STATE `buffer;
  if (`copy == NULL) YY_FATAL_ERROR("out of dynamic memory in yy_scan_bytes()");
  if (`size > 0) memcpy(`copy, `bytes, (size_t)`size);
  `copy[`size] = `copy[`size + 1] = 0;
  `buffer = yy_scan_buffer(`copy, (size_t)`size + 2@A);
  if (`buffer == NULL) YY_FATAL_ERROR("bad buffer in yy_scan_bytes()");
  `buffer->yy_is_our_buffer = 1;
  return `buffer;
}
%end
%if yy_scan_string
YY_BUFFER_STATE yy_scan_string(const char *`string@P) {
  const size_t `size = strlen(`string);
  return yy_scan_bytes(`string, `size < INT32_MAX - 2 ? (int)`size : -1@A);
}
%end
)c";

}  // namespace nerode::lex::templates
