/* The tokens of JSON, with rules for what is cut short or stray. */
%option noyywrap

DIGIT   [0-9]
CHAR    [^"\\\x00-\x1f]|[\\]["\\/bfnrt]|[\\]"u"[0-9a-fA-F]{4}

%%
[ \t\r\n]+                                                 return 1;
["]{CHAR}*["]                                              return 2;
"-"?("0"|[1-9]{DIGIT}*)("."{DIGIT}+)?([eE][-+]?{DIGIT}+)?  return 3;
true                                                       return 4;
false                                                      return 5;
null                                                       return 6;
"{"                                                        return 7;
"}"                                                        return 8;
"["                                                        return 9;
"]"                                                        return 10;
":"                                                        return 11;
","                                                        return 12;
["]{CHAR}*                                                 return 13;
.                                                          return 14;
