"""Other words for the timetable's headings: in lower case, with no accents or spaces.

The languages are English, German, French, Dutch, Norwegian, Swedish, Danish, Italian and Spanish.
"""

# The keys are the fields of a train, and then what a call has.
SYNONYMS = {
    "id": """trainid trainnumber trainno trainnr trainnum trainname headcode tripid zug zugnummer
        zugnr zugname numerodetrain numerodutrain ntrain ndetrain notrain nodetrain
        trein treinnummer treinnr tog
        tognummer tognr tagnummer tagnr treno numerotreno tren""",
    "from_": """origin orig fromstation fromnode fromborder startstation originstation entrypoint
        entryborder departurestation von startbahnhof abgangsbahnhof origine provenance garededepart
        van herkomst fra fran da partenzada origen desde""",
    "to": """destination dest tostation tonode toborder endstation destinationstation exitpoint
        exitborder arrivalstation nach ziel zielbahnhof vers garedarrivee naar bestemming til till
        destinazione destino hasta""",
    "entry": "entrytime enters starttime einfahrt einfahrzeit startzeit entree heuredentree",
    "exit": "exittime exits endtime due ausfahrt ausfahrzeit endzeit sortie heuredesortie",
    "max_speed_kmh": """maxspeed maximumspeed topspeed speedmax trainspeed vmax geschwindigkeit
        hochstgeschwindigkeit hoechstgeschwindigkeit vitesse vitessemax vitessemaximale snelheid
        maximumsnelheid hastighet makshastighet hastighed fart velocita velocidad""",
    "length_m": """trainlength len lange laenge zuglange zuglaenge longueur lengte treinlengte
        lengde toglengde langd laengde lunghezza longitud""",
    "delay_s": """delay late lateness initialdelay entrydelay verspatung verspaetung retard
        vertraging forsinkelse forsening ritardo retraso""",
    "weight": "delayweight weighting gewichtung ponderation",
    "stops": "calls callsat callingat stopsat halte arrets haltes stopp fermate paradas",
    "from_platforms": "startplatform fromplatform departureplatform abfahrtsgleis",
    "to_platforms": "endplatform toplatform arrivalplatform ankunftsgleis",
    "stand_before_s": "standbefore",
    "stand_after_s": "standafter",
    "turnaround_s": "turnround wendezeit",
    "shunting": "shunt rangierfahrt",
    "station": """stationname stop stopname location place timingpoint bahnhof bf bhf haltestelle
        betriebsstelle halt ort gare arret lieu plaats stasjon holdeplass sted stazione fermata
        estacion parada""",
    "arrival": """arr arrive arrives ankunft ankunftszeit ank an arrivee heuredarrivee aankomst
        aankomsttijd ankomst ankomsttid arrivo llegada""",
    "departure": """dep dept depart departs abfahrt abfahrtszeit abfahrtzeit abf ab heurededepart
        vertrek vertrektijd avgang avgangstid avg afgang partenza salida""",
    "time": "zeit uhrzeit heure horaire tijd tid klokkeslett ora orario hora",
    "event": "arrdep deparr anab",
    "platform": """platforms platformno platformnumber plat pl pf track gleis gl bahnsteig voie quai
        spoor perron spor spar plattform binario anden""",
    "dwell": """dwelltime mindwell minimumdwell stoptime stopduration haltezeit haltezeitmin
        mindesthaltezeit aufenthalt stationnement halteertijd opphold oppholdstid uppehall sosta""",
    "reverse": "reverses reversal richtungswechsel kopfmachen rebroussement",
    "sequence": "seq stopsequence stopno order reihenfolge folge ordre volgorde rekkefolge",
    "date": "datum dato data fecha servicedate",
}
# These count only where no column has a clearer heading.
VAGUE = {
    "id": "service trip number nummer numero no nr n name nom naam navn tag",
    "from_": "start source de",
    "to": "end ende target a bis",
    "max_speed_kmh": "v",
    "station": "stopid",
}
# Beside From and To, these are times.
TIMES_BESIDE_PLACES = {"start": "entry", "end": "exit", "ende": "exit"}
FILLERS = frozenset({"time", "planned", "scheduled", "sched", "plan", "soll", "max", "optional"})

UNITS = {
    "s": "s sec secs second seconds sek sekunden secondes seconden sekunder",
    "min": "min mins minute minutes minuten minutter",
    "h": "h hr hrs hour hours std stunden heures",
    "d": "d day days",
    "ms": "ms",
    "hhmm": "hhmm hmm hhmmss hmmss",
    "mmss": "mmss mss minsec",
    "km/h": "kmh kph kmph kmt kmu",
    "mph": "mph",
    "m/s": "mps",
    "m": "m metre metres meter meters",
    "km": "km",
    "ft": "ft feet",
    "yd": "yd yds yards",
    "t": "t kg tons tonnes tonnen",
}
# For each unit of the model, what one of another is in it.
FACTORS = {
    "s": {"s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0, "ms": 0.001},
    "km/h": {"km/h": 1.0, "mph": 1.609344, "m/s": 3.6},
    "m": {"m": 1.0, "km": 1000.0, "ft": 0.3048, "yd": 0.9144},
}
YES = frozenset({"ja", "j", "oui", "si", "wahr", "vrai", "waar", "sann"})
NO = frozenset({"nein", "non", "nee", "nei", "nej", "falsch", "faux", "onwaar", "usann"})
