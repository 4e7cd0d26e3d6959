"""The column names that are known for each field of each kind of table."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class Names(NamedTuple):
    """Comma-separated. A fallback counts only if no column has a usual name."""

    usual: str
    fallback: str = ""


@dataclass(frozen=True)
class Vocabulary:
    fields: dict[str, Names]
    required: tuple[str, ...]
    prefix: str = ""  # of its fields in --column

    @cached_property
    def meanings(self) -> dict[str, tuple[str, int]]:
        """Each name's field, and 0 for a usual name or 1 for a fallback."""
        return {
            name_key(name): (field, rank)
            for field, names in self.fields.items()
            for rank, spellings in enumerate(names)
            for name in spellings.split(",")
            if name
        }

    @cached_property
    def preferences(self) -> dict[str, int]:
        """Between two columns that say the same, the name that is listed first wins."""
        return {key: place for place, key in enumerate(self.meanings)}


def name_key(name: str) -> str:
    """The same for a name in any case and spacing, with or without accents."""
    letters = unicodedata.normalize("NFKD", name).casefold().replace("#", "no")
    return re.sub(r"[\W_]", "", letters)


def _with(stems: str, endings: str) -> str:
    return ",".join(stem + end for stem in stems.split(",") for end in endings.split(","))


_NUMBER = "no,nr,num,number,nummer"
_ID = f",id,code,{_NUMBER}"
_LIST = ",s,id,ids,operation,operations,op,ops,step,steps,task,tasks"
_ORDERS = (
    "order,job,work order,production order,manufacturing order,shop order,wo,auftrag,auftrags,"
    "fertigungsauftrag,orden,订单"
)
_PRODUCTS = f"{_ORDERS},product,part,item,produkt,artikel,produit,producto,产品,工件"
_OPERATIONS = "operation,op,oper,step,task,activity,vorgang,vorgangs,arbeitsgang,operación,工序"
_MACHINES = (
    "machine,resource,work center,work centre,work ctr,workstation,station,equipment,wc,"
    "maschine,maschinen,arbeitsplatz,ressource,poste de charge,máquina,设备,机器"
)
_PRODUCT = Names(
    _with(_PRODUCTS, _ID),
    _with(_PRODUCTS, "name") + "," + _with("material,article,batch,lot,project,sku", _ID),
)
_OPERATION = Names(_with(_OPERATIONS, ",id,code"), _with(_OPERATIONS, "name") + ",process")
_MACHINE = Names(_with(_MACHINES, _ID + ",s"), _with(_MACHINES, "name"))
_DURATION = "duration,processing time,process time,proc time,run time,operation time,op time,dauer"
_ESTIMATED = "est,estimated,std,standard"
_START = "start,from,begin,start time,start date,starts,von,beginn,début,inicio"
_END = "end,to,until,finish,end time,end date,ends,stop,bis,ende,fin"
_ZERO_WAIT = "zero wait,0 wait,no wait"

TIME_FIELDS = (
    *("duration", "release", "fixed_start", "plan_earliest_start", "date", "start", "end"),
    *("actual_start", "actual_end", "remaining"),
)
STATUSES = {
    "open": ("open", "planned", "released", "notstarted"),
    "running": ("running", "started", "inprogress"),
    "done": ("done", "finished", "complete", "completed"),
}

ROUTING = Vocabulary(
    {
        "product": _PRODUCT,
        "operation": _OPERATION,
        "number": Names(
            _with(_OPERATIONS, f"{_NUMBER},seq,sequence") + "," + _with("sequence,seq", _ID)
        ),
        "machine": _MACHINE,
        "duration": Names(
            f"{_DURATION},bearbeitungszeit,durée,duración,工时,加工时间",
            "time,cycle time,machine time,zeit,temps,tiempo,minutes,mins,"
            "min,hours,hrs,seconds,minuten,stunden,time required,planned duration,planned hours,"
            + _with(_ESTIMATED, "time,duration")
            + ","
            + _with(f"run,{_ESTIMATED}", "h,hours,hrs,min,mins,minutes"),
        ),
        "unit": Names("unit,units,time unit,duration unit,uom,einheit,zeiteinheit"),
        "predecessors": Names(
            _with("predecessor,pred,previous,prev,preceding,after", _LIST)
            + ",depends on,dependency,dependencies,prerequisite,prerequisites,preceded by,"
            "immediate predecessor,immediate predecessors,vorgänger,prédécesseurs,紧前工序"
        ),
        "successors": Names(
            _with("successor,succ,next,following", _LIST)
            + ",followed by,feeds,feeds into,nachfolger,successeur,紧后工序",
            _with("parent", ",id,operation,op"),
        ),
        "zero_wait": Names(_with(_ZERO_WAIT, ",flag") + ",ohne wartezeit"),
        "zero_wait_group": Names(_with(_ZERO_WAIT, "group,groups,group id,label,chain,block")),
        "zero_wait_position": Names(_with(_ZERO_WAIT, "position,order")),
        "release": Names(
            _with("release,ready,available", ",time,date,from,at")
            + ",earliest start,earliest start date,not before,freigabe,frühester start"
        ),
        "fixed_start": Names(_with("fixed,frozen,pinned", "start,start time,start date")),
        "status": Names("status"),
        "actual_start": Names("actual start"),
        "actual_end": Names("actual end,actual finish"),
        "remaining": Names("remaining,remaining time"),
        "actual_machine": Names("actual machine"),
        "problem_name": Names("problem name"),
        "plan_earliest_start": Names("plan earliest start"),
        "time_origin": Names("time origin"),
        "tick_length": Names("tick length"),
        "similar_ids": Names("similar ids"),
    },
    required=("operation", "machine", "duration"),
)
DOWNTIME = Vocabulary(
    {
        "machine": _MACHINE,
        "date": Names("date,day,datum"),
        "start": Names(_with(",down,downtime", _START)),
        "end": Names(_with(",down,downtime", _END)),
        "duration": Names(f"{_DURATION},length", "minutes,hours"),
    },
    required=("machine", "start", "end"),
    prefix="downtime_",
)
RESULT = Vocabulary(
    {
        "product": _PRODUCT,
        "operation": _OPERATION,
        "machine": _MACHINE,
        "start": Names(_START),
        "end": Names(_END),
        "duration": Names("duration"),
        "time_zone": Names("time zone"),
        "tick_length": Names("tick length"),
    },
    required=("product", "operation", "machine", "start", "end"),
    prefix="result_",
)
