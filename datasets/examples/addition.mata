# Binary addition, low bit first. A symbol is a column: a bit of each summand, then of the sum.
@NFA-explicit
%Alphabet-auto
%States-auto
%Initial plain
%Final plain
plain 000 plain
plain 011 plain
plain 101 plain
plain 110 carry
carry 010 carry
carry 100 carry
carry 111 carry
carry 001 plain
