; The background's colours, and the character that stands for each in a picture.

.asciitable
    map "#" = 0
    map "@" = 1
    map "%" = 2
    map "&" = 3
    map "$" = 4
    map "=" = 5
    map "*" = 6
    map "+" = 7
    map "~" = 8
    map "-" = 9
    map "." = 10
    map "o" = 11
    map "1" = 12
    map "2" = 13
    map "3" = 14
.enda

.define FIRST_GLITTER 12

.section "Background palette" free

BackgroundPalette:
    colour 0, 0, 0              ; # black
    colour 0, 0, 1              ; @ night
    colour 1, 0, 1              ; % plum
    colour 1, 0, 2              ; & indigo
    colour 1, 1, 2              ; $ slate
    colour 2, 1, 2              ; = mauve
    colour 2, 0, 2              ; * purple
    colour 3, 1, 2              ; + pink
    colour 3, 1, 1              ; ~ coral
    colour 3, 2, 1              ; - peach
    colour 3, 3, 2              ; . cream
    colour 3, 3, 3              ; o white
    colour 3, 3, 2              ; 1 glitter: these three take turns
    colour 3, 2, 1              ; 2 glitter
    colour 3, 2, 2              ; 3 glitter
    .dsb 1, 0

.ends
