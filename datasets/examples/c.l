/* The tokens of C, before preprocessing. Unclosed comments and strings make it quadratic, as in many scanners. */
%option noyywrap

DIGIT     [0-9]
LETTER    [a-zA-Z_]
HEX       [0-9a-fA-F]
EXPONENT  [eE][-+]?{DIGIT}+
ESCAPE    [\\](.|[\n])

%%
[ \t\r\f\v\n]+                                                            return 1;
"/*"([^*]|"*"+[^*/])*"*"+"/"                                              return 2;
"//"[^\n]*                                                                return 3;
auto                                                                      return 4;
break                                                                     return 5;
case                                                                      return 6;
char                                                                      return 7;
const                                                                     return 8;
continue                                                                  return 9;
default                                                                   return 10;
do                                                                        return 11;
double                                                                    return 12;
else                                                                      return 13;
enum                                                                      return 14;
extern                                                                    return 15;
float                                                                     return 16;
for                                                                       return 17;
goto                                                                      return 18;
if                                                                        return 19;
inline                                                                    return 20;
int                                                                       return 21;
long                                                                      return 22;
register                                                                  return 23;
restrict                                                                  return 24;
return                                                                    return 25;
short                                                                     return 26;
signed                                                                    return 27;
sizeof                                                                    return 28;
static                                                                    return 29;
struct                                                                    return 30;
switch                                                                    return 31;
typedef                                                                   return 32;
union                                                                     return 33;
unsigned                                                                  return 34;
void                                                                      return 35;
volatile                                                                  return 36;
while                                                                     return 37;
{LETTER}({LETTER}|{DIGIT})*                                               return 38;
("0"[xX]{HEX}+|{DIGIT}+)[uUlL]*                                           return 39;
(({DIGIT}*"."{DIGIT}+|{DIGIT}+"."){EXPONENT}?|{DIGIT}+{EXPONENT})[fFlL]?  return 40;
"L"?"'"([^'\\\n]|{ESCAPE})+"'"                                            return 41;
"L"?["]([^"\\\n]|{ESCAPE})*["]                                            return 42;
"..."                                                                     return 43;
"->"                                                                      return 44;
"++"|"--"                                                                 return 45;
"<<"|">>"                                                                 return 46;
"&&"|"||"                                                                 return 47;
"##"                                                                      return 48;
[<>=!]"="                                                                 return 49;
([-+*/%&^|]|"<<"|">>")"="                                                 return 50;
[-+*/%&^|~!<>=?:.]                                                        return 51;
[;,(){}\[\]#]                                                             return 52;
"\\\n"                                                                    return 53;
.                                                                         return 54;
