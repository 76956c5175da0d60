@NFA-explicit
%Alphabet-auto
%States-auto
%Initial s1
%Final s0 s2
s0 0 s1
s0 1 s2
s1 0 s0
s2 0 s2
s2 1 s1
