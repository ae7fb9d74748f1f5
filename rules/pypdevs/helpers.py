"""What this rule set adds to the common helpers."""

from pathlib import Path

from devsmith.rules.peers.common.naming import PeerModule
from devsmith.rules.peers.common.peer import Peer

__all__ = ["PEER", "Module"]

PEER = Peer("pypdevs", "PythonPDEVS", Path(__file__).with_name("bridge"))


class Module(PeerModule):
    peer = PEER
    peer_classes = dict.fromkeys(("AtomicDEVS", "CoupledDEVS"), "pypdevs.DEVS")
    owned = frozenset(
        {
            *("addPort", "removePort", "removeSubModel", "disconnectPorts", "modelTransition", "simSettings"),
            *("finalize", "flattenConnections", "unflattenConnections", "forceSequential", "revert", "getState"),
            *("fetchActivity", "preActivityCalculation", "postActivityCalculation", "getModelLoad", "getVCDVariables"),
            *("setGVT", "setLocation", "location", "memo", "model_id", "ports", "relocatable", "server"),
            # As 2.2 spells them, then as 2.4 does.
            *("fullName", "lastReadTime", "myInput", "myOutput", "nChildren", "oldStates", "selectHierarchy"),
            *("full_name", "last_read_time", "my_input", "my_output", "num_children", "old_states", "select_hierarchy"),
            *("timeLast", "timeNext", "time_last", "time_next"),
        }
    )
