; The sprites, with a palette of their own. They are 16 pixels high, and the frames of an animation
; stand side by side.

.asciitable
    map "." = 0
    map "#" = 1
    map "w" = 2
    map "l" = 3
    map "s" = 4
    map "r" = 5
    map "d" = 6
    map "o" = 7
    map "y" = 8
    map "e" = 9
    map "c" = 10
    map "b" = 11
    map "g" = 12
    map "t" = 13
.enda

.section "Sprites" free

SpritePalette:
    colour 0, 0, 0              ; . transparent; also the border of the screen
    colour 0, 0, 0              ; # outline
    colour 3, 3, 3              ; w white
    colour 2, 2, 3              ; l lilac
    colour 1, 1, 2              ; s slate
    colour 3, 0, 0              ; r red
    colour 2, 0, 0              ; d dark red
    colour 3, 1, 0              ; o orange
    colour 3, 2, 0              ; y amber
    colour 3, 3, 1              ; e yellow
    colour 1, 3, 3              ; c cyan
    colour 0, 2, 3              ; b blue
    colour 0, 2, 2              ; g sea green
    colour 0, 1, 1              ; t teal
    .dsb 2, 0

; The player.
    picture Plane, 48, 16
    pixels "................................................"
    pixels ".###.....................###...................."
    pixels "#rrr#......#####......l.#rrr#......#####........"
    pixels "#wwrr#....#cwwcc#.....w.#wwrr#....#cwwcc#......."
    pixels "#rrrr#...#bcwcccc#....w.#rrrr#...#bcwcccc#......"
    pixels ".#wwww####bbbbbbb###..w..#wwww####bbbbbbb###..l."
    pixels ".#wwwwwwwwwwwwwwwwrr#.l..#wwwwwwwwwwwwwwwwrr#.w."
    pixels "#####wwwwwwwwwwwwrorr##.#####wwwwwwwwwwwwrorr##."
    pixels "#wwww#bbbbbbbbbbbrrrr#y##wwww#bbbbbbbbbbbrrrr#y#"
    pixels ".####lll########lrrrd##..####lll########lrrrd##."
    pixels "....##s#wwwwwwww#ddd#.l.....##s#wwwwwwww#ddd#.w."
    pixels "......#wwrrwwwl#####..w.......#wwrrwwwl#####..l."
    pixels ".....#wwrrwwll#.......w......#wwrrwwll#........."
    pixels ".....#llddll##........w......#llddll##.........."
    pixels "......######..........l.......######............"
    pixels "................................................"

; What the player fires.
    picture Shot, 8, 16
    pixels "........"
    pixels "........"
    pixels "........"
    pixels "........"
    pixels "........"
    pixels "........"
    pixels "..#####."
    pixels "##ccwww#"
    pixels "bcccwww#"
    pixels "..#####."
    pixels "........"
    pixels "........"
    pixels "........"
    pixels "........"
    pixels "........"
    pixels "........"

; Wings up, level and down.
    picture Bat, 48, 16
    pixels ".#............#................................."
    pixels "#c#..........#c#................................"
    pixels "#cg#........#gc#.....................#....#....."
    pixels "#cgg#.#..#.#ggc#.....#....#.........#g####g#...."
    pixels "#cgg##g##g##ggc#....#g####g#........#gggggg#...."
    pixels "#cggt#gggg#tggc#.####gggggg####....##gggggg##..."
    pixels "#ctgt#gggg#tgtc##ccc#gggggg#ccc#..#c#wwggww#c#.."
    pixels ".#tg#wwggww#gt#.cggg#wwggww#gggc.#cg#wrggrw#gc#."
    pixels ".#tt#wrggrw#tt#.gtgt#wrggrw#tgtg#cgg#gggggg#ggc#"
    pixels "..#t#gggggg#t#..t#t##gggggg##t#t#cgt#gw##wg#tgc#"
    pixels "...##gw##wg##...#.#.#gw##wg#.#.##cgt#tggggt#tgc#"
    pixels "....#tggggt#........#tggggt#....#ctt##tttt##ttc#"
    pixels ".....#tttt#..........#tttt#.....#ct#.#t##t#.#tc#"
    pixels ".....#t##t#..........#t##t#.....#c#...#..#...#c#"
    pixels "......#..#............#..#.......#............#."
    pixels "................................................"

; It steers towards the player.
    picture Wasp, 32, 16
    pixels "........###.##.................."
    pixels ".......#wwc#wc#................."
    pixels ".#....#wwcc#cc#..#.............."
    pixels "..#...#wcc#cb#....#.....######.."
    pixels "...#..#cb#b##......#...#wwwwcc#."
    pixels "...#...####........#..#cccbb##.."
    pixels "..####.###.###....####.###.###.."
    pixels ".#oyye#yee#eey#..#oyye#yee#eey#."
    pixels "#rwoyy#yyy#yyy#.#rwoyy#yyy#yyy#."
    pixels "#rroyy#yyy#yyyy##rroyy#yyy#yyyy#"
    pixels "#rroyo#oyo#oyyo##rroyo#oyo#oyyo#"
    pixels ".#ooo##ooo#oooo#.#ooo##ooo#oooo#"
    pixels "..###.####.#oo#...###.####.#oo#."
    pixels "...#..#..#.#o#.....#..#..#.#o#.."
    pixels "..#..#..#.#w#.....#..#..#.#w#..."
    pixels "..........##..............##...."

; To be collected.
    picture Star, 32, 16
    pixels ".......##..............##......."
    pixels "......#ww#............#ww#......"
    pixels "......#ww#............#ww#......"
    pixels ".....#ewwe#...........#ww#......"
    pixels ".#####ewwe#####.....###ww###...."
    pixels "#ewwwwweewwwwwe#...#wwweewww#..."
    pixels "#oyeeeeeeeeeeyo#...#yeeeeeey#..."
    pixels ".#oyyeeeeeeyyo#....#oyeeeeyo#..."
    pixels "..#oyyeeeeyyo#......#yyeeyy#...."
    pixels "...#yyyyyyyy#.......#yyyyyy#...."
    pixels "...#yyyyyyyy#.......#yyyyyy#...."
    pixels "..#yyyooooyyy#......#yyooyy#...."
    pixels "..#yoo####ooy#......#oo##oo#...."
    pixels ".#oo##....##oo#....#o##..##o#..."
    pixels ".###........###.....#......#...."
    pixels "................................"

; What is left of whatever was hit.
    picture Burst, 64, 16
    pixels ".....................dddd...............drd...........sls......."
    pixels "....................doyyoddd.......dd..doood..........slls......"
    pixels "....................oewwyooyod....drordryyyr......ss...ss...ss.."
    pixels "...ywyyyyyywy.....ddoewweyeeeod..dryyodroyor.....sll.......slls."
    pixels "...wweeeeewww....doyyewweywwwyd..dryyordrordrrd..sll........lls."
    pixels "...ywewwwweey...doeweyeeeewweyd...roor....droood..ss............"
    pixels "...yewwwwwwey...dywwwewwwweeyo....ddd......ryyor................"
    pixels "...yewwwwwwey...dyewwewwwweyyyo..rrrd......ryyod................"
    pixels "...yewwwwwwey....oyyyewwwwewweyddoyyr......drrr.sss..........sls"
    pixels "...yewwwwwwey.....oyeewwwwewwwydroyyr......ddd..sll..........lls"
    pixels "...yeewwwwewy....dyewweeeeyeweoddooord....roor..sls..........sss"
    pixels "...wwweeeeeww....dywwwyewweyyod..drrdrordroyyrd................."
    pixels "...ywyyyyyywy....doeeeyewweodd......royordoyyrd......s....ss...."
    pixels "..................doyooywweo........ryyyrdrord......lls..slls..."
    pixels "....................dddoyyod........doood..dd.......lls..slls..."
    pixels ".......................dddd..........drd............ss.....s...."

; Messages are sprites, so they can stand anywhere. The VDP shows eight on a line.
    picture PushFire, 64, 16
    pixels "................................................................"
    pixels "#######.########.#######################.######.#######.########"
    pixels "#wwwww###ww##ww###wwwww##ww##ww##wwwwww#.#wwww#.#wwwww###wwwwww#"
    pixels "#ww##ww##ww##ww##ww######ww##ww##ww#####.##ww##.#ww##ww##ww#####"
    pixels "#ww##ww##ww##ww##ww######ww##ww##ww#####.##ww##.#ww##ww##ww#####"
    pixels "#ww##ww##ww##ww##ww####.#ww##ww##ww####...#ww#..#ww##ww##ww####."
    pixels "#wwwww###ww##ww###wwww###wwwwww##wwwww#...#ww#..#wwwww###wwwww#."
    pixels "#ee######ee##ee######ee##ee##ee##ee####...#ee#..#ee#ee###ee####."
    pixels "#ee####.#ee##ee#.####ee##ee##ee##ee####...#ee#..#ee#ee###ee####."
    pixels "#yy#....#yy##yy######yy##yy##yy##yy#.....##yy##.#yy##yy##yy#####"
    pixels "#yy#....##yyyy###yyyyy###yy##yy##yy#.....#yyyy#.#yy##yy##yyyyyy#"
    pixels "####....############################.....######.################"
    pixels "####.....######.#######.############.....######.################"
    pixels "................................................................"
    pixels "................................................................"
    pixels "................................................................"

; The gap is added as it is drawn.
    picture GameOver, 64, 16
    pixels "................................................................"
    pixels ".#######.######.###..###########.######.#######################."
    pixels "##wwwww###wwww###w####w##wwwwww###wwww###ww##ww##wwwwww##wwwww##"
    pixels "#ww######ww##ww##ww##ww##ww######ww##ww##ww##ww##ww######ww##ww#"
    pixels "#ww######ww##ww##wwwwww##ww######ww##ww##ww##ww##ww######ww##ww#"
    pixels "#ww######ww##ww##wwwwww##ww####.#ww##ww##ww##ww##ww####.#ww##ww#"
    pixels "#ww#www##wwwwww##ww##ww##wwwww#.#ww##ww##ww##ww##wwwww#.#wwwww##"
    pixels "#ee##ee##ee##ee##ee##ee##ee####.#ee##ee##ee##ee##ee####.#ee#ee##"
    pixels "#ee##ee##ee##ee##ee##ee##ee####.#ee##ee##ee##ee##ee####.#ee#ee##"
    pixels "#yy##yy##yy##yy##yy##yy##yy######yy##yy###yyyy###yy######yy##yy#"
    pixels "##yyyyy##yy##yy##yy##yy##yyyyyy###yyyy#####yy####yyyyyy##yy##yy#"
    pixels "########################################.######.################"
    pixels ".###############################.######...####..################"
    pixels "................................................................"
    pixels "................................................................"
    pixels "................................................................"

; Shown by the Pause button.
    picture Pause, 40, 16
    pixels "........................................"
    pixels "#######..######.########.###############"
    pixels "#wwwww####wwww###ww##ww###wwwww##wwwwww#"
    pixels "#ww##ww##ww##ww##ww##ww##ww######ww#####"
    pixels "#ww##ww##ww##ww##ww##ww##ww######ww#####"
    pixels "#ww##ww##ww##ww##ww##ww##ww####.#ww####."
    pixels "#wwwww###wwwwww##ww##ww###wwww###wwwww#."
    pixels "#ee######ee##ee##ee##ee######ee##ee####."
    pixels "#ee####.#ee##ee##ee##ee#.####ee##ee####."
    pixels "#yy#....#yy##yy##yy##yy######yy##yy#####"
    pixels "#yy#....#yy##yy###yyyy###yyyyy###yyyyyy#"
    pixels "####....################################"
    pixels "####....########.######.#######.########"
    pixels "........................................"
    pixels "........................................"
    pixels "........................................"

.ends
