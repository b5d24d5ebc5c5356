"""Small GTFS feeds. Places are kilometres to the east and north of a point near the equator."""

import zipfile

_KM_A_DEGREE = 111.195
LINE = {"A": (0, 0), "B": (4, 0), "C": (8, 0), "D": (12, 0)}
LOCAL = "A 8:00, B 8:04, C 8:08, D 8:12"
CALENDAR = (
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
)


def stop_row(name, east_km, north_km):
    return f"{name},{1 + north_km / _KM_A_DEGREE:.6f},{1 + east_km / _KM_A_DEGREE:.6f}"


def tables(trips=None, places=LINE, **others):
    """Trips are {id: "A 8:00, B 8:04/8:06 4.2, C -"}: a stop, its times, and a distance."""
    trips = trips or {"local": LOCAL}
    calls = []
    for trip, text in trips.items():
        for sequence, call in enumerate(text.split(", ")):
            stop, times, travelled = [*call.split(), ""][:3]
            both = ["" if time == "-" else f"{time}:00" for time in times.split("/")]
            calls.append(f"{trip},{both[0]},{both[-1]},{stop},{sequence * 5},{travelled}\n")
    return {
        "agency": "agency_id,agency_name,agency_url\nv,Valley Rail,https://valley.example\n",
        "routes": "route_id,route_short_name,route_type\nr,Main,2\n",
        "calendar": CALENDAR + "week,1,1,1,1,1,0,0,20250101,20251231\n",
        "stops": "stop_id,stop_name,stop_lat,stop_lon\n"
        + "".join(f"{name},{stop_row(name, *place)}\n" for name, place in places.items()),
        "trips": "route_id,service_id,trip_id\n" + "".join(f"r,week,{trip}\n" for trip in trips),
        "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence,"
        "shape_dist_traveled\n" + "".join(calls),
    } | others


def zipped(folder, content, inside="", encoding="utf-8"):
    with zipfile.ZipFile(path := folder / "feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in content.items():
            if text is not None:
                archive.writestr(f"{inside}{name}.txt", text.encode(encoding))
    return path
