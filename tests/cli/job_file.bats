# JOBS.csv as people save it, and as they get it wrong.

load helpers

# reads_alike FORMAT: what printf makes of it gives the plan of the clean file.
reads_alike() {
	printf '%b' "$1" >saved.csv
	senergy plan --json saved.csv >saved.json 2>warnings
	diff saved.json clean.json && diff warnings /dev/null
}

plan_clean_file() {
	lines_to clean.csv id,seconds,cpus café,1234.5, b,60,1
	senergy plan --json clean.csv >clean.json
}

# is_refused MESSAGE LINE...
is_refused() {
	lines_to jobs.csv "${@:2}"
	refuses 1 "jobs.csv$1" plan jobs.csv
}

@test "line ends, byte-order marks and encodings" {
	plan_clean_file
	reads_alike '\xef\xbb\xbfid,seconds,cpus\r\ncafé,1234.5,\r\nb,60,1\r\n'
	reads_alike 'id,seconds,cpus\rcafé,1234.5\rb,60,1'
	for encoding in UTF-16 UTF-16BE UTF-32; do
		iconv -f UTF-8 -t "$encoding" clean.csv | senergy plan --json - | diff - clean.json
	done
}

@test "delimiters, quotes, spaces and the numbers of other countries" {
	plan_clean_file
	reads_alike 'sep=;\nid;seconds;cpus\ncafé;1.234,5;\nb;60;1\n'
	reads_alike 'id\tseconds\tcpus\ncafé\t1 234,5\t\nb\t6E+01\t1.0\n'
	reads_alike 'JobID|Seconds|NCPUS|\ncafé|1234.5||\nb|60|1|\n'
	reads_alike ' "ID" , Seconds\xc2\xa0,CPUs\n" café ", "1,234.5" ,\nb,\t60 ,1\n'
}

@test "titles, empty rows, comments, repeated headers and other columns" {
	plan_clean_file
	reads_alike 'Jobs for May, by id\n\nid,seconds,cpus\n,,\ncafé,1234.5,,,\n# later, perhaps\nid,seconds,cpus\nb,60,1\n\n'
	reads_alike ',cpus,remark,seconds,id\n0,,"two\nlines, ""quoted""",1234.5,café\n1,1,caf\xe9,60,b\n'
	reads_alike 'id,seconds,time,cpus\ncafé,1234.5,20:34,\nb,,1,1\n'
}

@test "a misspelt column is not passed over in silence" {
	lines_to jobs.csv id,seconds,cpu a,1,1
	run -0 --separate-stderr senergy plan jobs.csv
	contains "${stderr-}" "jobs.csv:1: the column cpu is ignored; did you mean cpus?"
}

@test "a bad header is refused with its cure" {
	is_refused ": no line names its columns" a,1 b,2
	is_refused ":1: the header has no column id" name,seconds a,1
	is_refused ":1: the header has no column seconds or time" id,cpus a,1
	is_refused ":1: two columns give id" id,seconds,job_id a,1,a
	: >jobs.csv
	refuses 1 "jobs.csv: it is empty" plan jobs.csv
	refuses 1 "absent.csv: cannot read it: No such file" plan absent.csv
	refuses 1 ".: cannot read it: Is a directory" plan .
	printf 'PK\3\4\0' >jobs.xlsx
	refuses 1 "an office document" plan jobs.xlsx
}

@test "a bad row is refused with its line" {
	is_refused ':4: seconds is "NaN", which is not a number' id,seconds $'"a\nb",1' c,NaN
	is_refused ':2: seconds is -5; it must be from' id,seconds a,-5
	is_refused ':2: seconds is 1e999; it must be from' id,seconds a,1e999
	is_refused ':2: seconds is empty' id,seconds a
	is_refused ':2: seconds is "3,600", which may mean thousands or decimals' id,seconds 'a,"3,600"'
	is_refused ':2: 3 fields, where the header has 2' id,seconds a,1,5
	is_refused ':2: time is "4h"; spell it as for sbatch' id,time a,4h
	is_refused ':2: time is UNLIMITED; a plan needs' id,time a,UNLIMITED
	is_refused ':2: seconds (30) and time (30) differ' id,seconds,time a,30,30
	is_refused ':2: cpus is 1.5; it must be a whole number' id,seconds,cpus a,1,1.5
	is_refused ':2: nodes is 4294967297; it must be from' id,seconds,nodes a,1,4294967297
	is_refused ':2: cpus (2) is below nodes (3)' id,seconds,cpus,nodes a,1,2,3
	is_refused ':2: energy.conf names no node old5' id,seconds,exclude 'a,1,old[4-5]'
	is_refused ':2: "old[1-" is not a usable host list' id,seconds,nodelist 'a,1,old[1-'
	is_refused ':2: a " is not closed' id,seconds '"a,1' b,2
	is_refused ':2: the id caf\xe9 is not UTF-8' id,seconds $'caf\xe9,1'
	is_refused ':3: this looks like a row of totals' id,seconds a,1 Total,1
}

@test "an id is refused the second time, whatever the order" {
	is_refused ':3: the id 1 is also on line 2' id,seconds 1,5 1,5
	is_refused ':5: the id 10 is also on line 3' id,seconds 9,5 10,5 11,5 10,5
	is_refused ':5: the id z is also on line 4' id,seconds b,5 a,5 z,5 z,5
}
