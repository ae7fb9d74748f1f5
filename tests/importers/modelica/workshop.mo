within;
/* Parts of growing weight wait for a lathe. Written as loosely as such files are. */
package workshop "A feeder, " + "a lathe and a counter"
import devs.*;

constant Integer BATCH = 4;

class Part "A piece of metal"
  extends DevsEvent;
  parameter Integer id;
  parameter Integer weight;
end Part;

function triangle "1 + 2 + ... + n"
  input Integer n;
  output Integer total;
algorithm
  total := 0;
  for i in 1:n loop
    total := total + i;
  end for;
end triangle;

class FeederState
  Feeder.SeqStates seqState(start=SeqStates.feeding);
  Integer made(start=0);
end FeederState;

class Feeder
  extends AtomicDEVS;
  parameter String name;
  parameter Integer gap = 1 "Between parts";
  output DevsPort out;
  FeederState state();
  type SeqStates = enumeration(feeding "At work", empty);

  function outputFnc
    Part part;
  algorithm
    state.made := state.made + 1;
    part.id := state.made;
    part.weight := triangle(state.made) / 2;
    poke(out, part);
  end outputFnc;

  function intTransition
  algorithm
    if state.made >= BATCH then
      state.seqState := SeqStates.empty;
    end if;
  end intTransition;

  function timeAdvance
    output Integer timespan;
  algorithm
    timespan := if state.seqState == SeqStates.feeding then gap else INFINITY;
  end timeAdvance;
  annotation(Icon(graphics={Rectangle(extent={{-100, -100}, {100, 100}})}));
end Feeder;

class LatheState
  Lathe.SeqStates seqState(start=Lathe.SeqStates.idle);
  DevsList waiting();
  Integer left(start=0);
end LatheState;

class Wear
  Boolean worn(start=False);
  Real load[2];
end Wear;

class Lathe
  extends AtomicDEVS;
  parameter String name;
  input DevsPort p_in;
  output DevsPort p_out;
  LatheState state();
  Wear wear();
  type SeqStates = enumeration(idle, turning);

  function begin
    input Part part;
  algorithm
    state.left := part.weight;
    state.last := part.id;
  end begin;

  function extTransition
    DevsEvent part = null;
  algorithm
    part := peek(p_in);
    if part == null then
      return;
    elseif state.seqState == SeqStates.idle then
      begin(part);
      state.seqState := SeqStates.turning;
    else
      state.left := state.left - elapsed;
      state.waiting.append(part);
    end if;
  end extTransition;

  function intTransition
  algorithm
    wear.load[1] := wear.load[1] + 1;
    while wear.load[1] > 2 loop
      wear.load[1] := wear.load[1] - 2;
      wear.worn := True;
    end while;
    if state.waiting.length() > 0 then
      begin(state.waiting.pop(0));
    else
      state.seqState := SeqStates.idle;
    end if;
  end intTransition;

  function outputFnc
  algorithm
    poke(p_out, name + String(state.last) + (if wear.worn then "!" else ""));
  end outputFnc;

  function timeAdvance
    output Integer timespan;
  algorithm
    if state.seqState == SeqStates.idle then
      timespan := INFINITY;
    elseif state.seqState == SeqStates.turning then
      timespan := state.left;
    end if;
  end timeAdvance;
end Lathe;

class Bench
  extends CoupledDEVS;
  input DevsPort p_in;
  output DevsPort p_out;
  Lathe lathe();
equation
  connect(lathe.p_in, p_in) annotation(Line(points={{0, 0}, {1, 1}}));
  connect(lathe.p_out, p_out);
end Bench;

class Shop
  extends CoupledDEVS;
  output DevsPort done;
  Feeder feeder("left", gap=1.25);
  Bench bench();

  function select
    input DevsList tied;
    output String first;
  algorithm
    first := tied[1];
    for each_name in tied loop
      if each_name == bench then
        first := each_name;
      end if;
    end for;
  end select;
equation
  connect(feeder.out, bench.p_in);
  connect(bench.p_out, done);
end Shop;

class Run
  extends DevsExperiment;
  Shop rootModel();
  parameter Real end_time = 20;
end Run;

end workshop;
