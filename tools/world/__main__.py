"""python3 -m world OUTPUT.csv [ANDROID.csv]: writes the table, and compares it with Android's."""

import csv
import re
import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import Iterator

import phonenumbers
import stdnum

Numbers = dict[str, str]  # number -> service

LONGEST = 6
NOTICE = """\
# Emergency numbers by mobile country code. Check them against your regulator's.
# Numbers: libphonenumber, through python3-phonenumbers {}; Apache-2.0, The Libphonenumber Authors.
# MCCs: python3-stdnum {}; LGPL-2.1+, from Wikipedia's "Mobile country code" (CC BY-SA).
# Sub-services: model-labelled in ims_emerg; GPL-2.0-or-later.
"""


def read_rows(path: Path) -> Iterator[dict[str, str]]:
    return csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith("#"))


def numbers_by_country() -> dict[str, Numbers]:
    services = {(country, number): service
                for row in read_rows(Path(__file__).with_name("services.csv"))
                for country in row.pop("countries").split()
                for service, numbers in row.items() for number in numbers.split()}
    # The data gives patterns. Trying every short number is simpler than expanding them.
    candidates = {length: "\n".join(f"{n:0{length}}" for n in range(10 ** length)) for length in range(2, LONGEST + 1)}
    found = {}
    for country in phonenumbers.SUPPORTED_SHORT_REGIONS:
        if emergency := phonenumbers.PhoneMetadata.short_metadata_for_region(country).emergency:
            pattern = re.compile(f"^(?:{emergency.national_number_pattern})$", re.M)
            found[country] = {number: services.get((country, number), "sos") for length in emergency.possible_length
                              for number in pattern.findall(candidates.get(length, ""))}
    return found


def countries_by_network() -> dict[str, dict[str, list[str]]]:
    """MCC -> MNC -> ISO codes. A network that spans territories has them after its country's name."""
    networks: dict[str, dict[str, list[str]]] = defaultdict(dict)
    mcc = ""
    for line in Path(stdnum.__file__).with_name("imsi.dat").read_text().splitlines():
        mcc = line[:3] if line[:3].isdigit() else mcc
        mnc = re.match(r" (\d+) ", line)
        codes = re.search(r' cc="(\w\w)"', line) or re.search(r' country="[^"]* - ([A-Z/]+)[-"]', line)
        if mnc and codes:
            networks[mcc][mnc[1]] = codes[1].upper().split("/")
    return networks


def merged(tables: list[Numbers]) -> Numbers:
    """Where territories that share a code disagree on a number's service, it is plain sos."""
    services = defaultdict(set)
    for table in tables:
        for number, service in table.items():
            services[number].add(service)
    return {number: kinds.pop() if len(kinds) == 1 else "sos" for number, kinds in sorted(services.items())}


def table_rows(numbers: dict[str, Numbers]) -> Iterator[list[str]]:
    """An MCC is the country's that has most of its networks. Another country's networks get rows of their own."""
    for mcc, networks in sorted(countries_by_network().items()):
        main = Counter(tuple(codes) for codes in networks.values()).most_common(1)[0][0]
        common = merged([numbers.get(code, {}) for code in main])
        yield from ([number, service, mcc, "", " ".join(main)] for number, service in common.items())
        for mnc, codes in {int(mnc): codes for mnc, codes in sorted(networks.items())}.items():
            for number, service in merged([numbers.get(code, {}) for code in codes]).items():
                if common.get(number) != service:
                    yield [number, service, mcc, f"{mnc:02}", " ".join(codes)]


def compare(numbers: dict[str, Numbers], android_file: Path) -> Counter:
    """By country and number. 112 and 911 are left out, since they hold everywhere with no row."""
    android = {(row["country"], row["number"]): row["services"].split() for row in read_rows(android_file)}
    ours = {(country, number): service for country, table in numbers.items() for number, service in table.items()}
    kinds: Counter = Counter()
    for key in {key for key in (*android, *ours) if key[1] not in ("112", "911")}:
        if key not in ours or key not in android:
            kinds["only in Android's list" if key in android else "only in ours"] += 1
            continue
        theirs = android[key][0] if len(android[key]) == 1 and android[key][0] != "unspecified" else "sos"
        kinds["in both, same service" if ours[key] == theirs
              else "in both, we say sos and Android one service" if ours[key] == "sos"
              else "in both, Android says several or none and we one" if theirs == "sos"
              else "in both, different services"] += 1
    return kinds


def main(output: str, android: str = "") -> None:
    numbers = numbers_by_country()
    rows = list(table_rows(numbers))
    with open(output, "w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([["number", "service", "mcc", "mnc", "countries"], *rows])
        file.write(NOTICE.format(phonenumbers.__version__, stdnum.__version__))
    print(f"{output}: {len(rows)} rows for {len({row[2] for row in rows})} MCCs")
    for kind, count in sorted(compare(numbers, Path(android)).items() if android else []):
        print(f"{count:5} {kind}")


main(*sys.argv[1:])
