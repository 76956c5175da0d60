@NFA-explicit
%Alphabet-enum a b c é go stop
%Epsilon eps
%States-enum q3 q70 start "two words" alone
%Initial q3 start
%Final q70 "two words"
%Tag 12 "two words"
q3 a q70
q3 a start
q3 b q70
q3 b start
q70 eps "two words"
start é q3
start go "two words"
