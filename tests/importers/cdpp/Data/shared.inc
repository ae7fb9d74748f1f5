Text between macros is passed over.
#BeginMacro(left)
( #macro(west) )  % comments too
#EndMacro
#BeginMacro(west)
(0,-1)
#EndMacro
