"""An invented German shop's exports of two months, as its ERP writes them."""

JANUARY = """Offene Arbeitsgänge, Stand 04.01.2027

Auftrag;Kunde;Vorgang;Arbeitsplatz;Sollzeit (min);Liefertermin;Status
FA-101;Müller;Zuschnitt;Säge;3.000,0;26.02.2027;freigegeben
FA-101;Müller;Schweißen;Schweißerei;9.000,0;26.02.2027;freigegeben
FA-102;Böhm;Zuschnitt;Säge;1.230,0;31.03.2027;offen
FA-102;Böhm;Schweißen;Schweißerei;12.000,0;31.03.2027;offen
FA-099;Groß;Schweißen;Schweißerei;600,0;18.12.2026;storniert
Summe;;;;25.830,0;;
""".replace("\n", "\r\n").encode("cp1252")

# FA-101 has left, FA-102 has grown and moved, and FA-103 is new.
FEBRUARY = """Offene Arbeitsgänge, Stand 01.02.2027

Auftrag;Kunde;Vorgang;Arbeitsplatz;Sollzeit (min);Liefertermin;Status
FA-102;Böhm;Zuschnitt;Säge;1.200;30.04.2027;freigegeben
FA-102;Böhm;Schweißen;Schweißerei;15.000;30.04.2027;freigegeben
FA-103;Weiß;Schweißen;Schweißerei;6.000;31.05.2027;offen
""".replace("\n", "\r\n").encode("cp1252")
