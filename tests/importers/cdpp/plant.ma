% Ports, nested sections, zones, macros and the forms of initial values.
#include(data\SHARED.inc)

[Top]
components : Hall-1
in : Feed kick
out : level
link : feed in@hall-1   kick kick@hall-1
link : out@hall-1 level

[hall-1]
components : belt
components : rows cube table
in : in kick
out : out
link : in count@belt
link : kick kick@belt
link : end@belt out

[belt]
type : cell
width : 4
height : 1
delay : transport
defaultDelayTime : 00:00:00:005
border : nowrapped
neighbors : belt(0,-1)
initialValue : 0
in : count kick
out : end
link : count in@belt(0,0)
link : kick push@belt(0,2)
link : out@belt(0,3) end
portInTransition : push@belt(0,2) Pushed
localTransition : carry

[carry]
rule : { #macro(Left) } 100 { not isUndefined(#macro(left)) }
rule : {(0,0)} 100 { t }

[pushed]
rule : { portValue(thisPort) * 10 } { time / 1000 }
       { portvalue(thisport) > 0 }  % a rule of two lines
else : keep

[keep]
rule : {(0,0)} 1 {t}

[rows]
type : cell
dim : (3, 4)
delay : inertial
border : wrapped
neighbors : rows(0,0)
initialCellsValue : data/Rows.VAL
initialRowValue : 1 12x4
initialRow : 0 1.5 ? -2 3
initialRow : 1 9 9 9 9
initialValue : 7
localTransition : keep
zone : one { (0,0)..(1,1) }
zone : two { (1,1)..(1,2) (2,3) }

[one]
rule : 1 10 { t }
[two]
rule : 2 20 { t }

[cube]
type : cell
dim : (2,2,3)
neighbors : cube(0,0,0)
initialValue : 0
initialMapValue : data/cube.map
localTransition : keep3

[keep3]
rule : {(0,0,0)} 1 {t}

[table]
type : cell
dim : (2,2,2,40)
neighbors : table(0,0,0,0)
initialValue : 0
initialCellsValue : data/table.val
localTransition : keep4

[keep4]
rule : {(0,0,0,0)} 1 {t}
