import pytest

from hgsa_client import InputError, ReadOptions
from hgsa_client.formats import parse_problem
from tests.client.shops import product, shop, step

JOB_SHOP = "2 2\n0 3 1 2\n1 4 0 1\n"
FLEXIBLE = "2 2 1.33\n2  2 1 3 2 5  1 2 2\n1  1 2 4\n"


def read(text: str, name: str = "shop.txt", **options):
    return parse_problem(text.encode(), name, ReadOptions(**options)).problem


@pytest.mark.parametrize(
    "text",
    [
        JOB_SHOP,
        f"#+++++\n# instance tiny\n{JOB_SHOP}",
        f" instance tiny\n\n +++++\n A 2x2 instance (Table 1)\n{JOB_SHOP} +++++\n",
        "\ufeff" + JOB_SHOP.replace(" ", "\t").replace("\n", " \r\n\r\n"),
    ],
)
def test_a_job_is_a_chain_of_operations(text):
    assert read(text) == shop(
        product("J1", step("1", "M0", 3), step("2", "M1", 2, ["1"])),
        product("J2", step("1", "M1", 4), step("2", "M0", 1, ["1"])),
    )


def test_no_wait_makes_each_job_one_group():
    products = read(JOB_SHOP, no_wait=True).products
    groups = [[group.operation_ids for group in job.zero_wait_groups] for job in products]
    assert groups == [[["1", "2"]], [["1", "2"]]]


@pytest.mark.parametrize("name", ["shop.fjs", "shop.txt"])
def test_a_flexible_operation_has_alternatives(name):
    assert read(FLEXIBLE, name) == shop(
        product("J1", step("1", "M1", 3, alternatives={"M2": 5}), step("2", "M2", 2, ["1"])),
        product("J2", step("1", "M2", 4)),
    )


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.txt", "some notes\n", "no line gives the number of jobs"),
        ("a.txt", "3 2\n0 3 1 2\n", "announces 3 jobs, but the file ends after 1"),
        ("a.txt", JOB_SHOP + "instance two\n" + JOB_SHOP, "goes on at line 5"),
        ("a.txt", "2 2\n0 3 1 2\n1 4\n", r"line 3 \(job J2\): there are 2 numbers"),
        ("a.txt", "1 2\n0 3 2 2\n", "no machine 2 among 2 counted from 0"),
        ("a.txt", "1 1\n0 2.5\n", "'2.5' is not a whole number"),
        ("a.txt", "1 1\n0 -2\n", "'-2' is not a whole number"),
        ("a.fjs", "1 2\n2 1 1 3\n", "ends inside operation 2 of 2"),
        ("a.fjs", "1 2\n1 2 1 3 2\n", "ends inside operation 1 of 1"),
        ("a.fjs", "1 2\n1 1 1 3 9\n", "left over"),
        ("a.fjs", "1 2\n1 0\n", "operation 1 has no machine"),
        ("a.fjs", "1 2\n1 1 3 3\n", "no machine 3 among 2 counted from 1"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(name, text, said):
    with pytest.raises(InputError, match=said):
        read(text, name)


@pytest.mark.parametrize(
    "text",
    [
        "Nb of jobs, Nb of Machines, seeds\n2 2 11 22 6 6\nTimes\n3 2\n4 1\nMachines\n0 1\n1 0",
        "2 2\nMachines\n0 1\n1 0\nProcessing times\n3 2\n4 1\n",
        "Jobs: 2\nMachines: 2\n// machine, time\nJob 1: (0,3) (1,2)\nJob 2: (1, 4) (0, 1) % last\n",
        "2 2 jobs and machines\nRouting\n0 3 1 2 first job\n1 4 0 1\nEND\n",
    ],
)
def test_taillards_matrices_and_labelled_numbers_are_the_same_job_shop(text):
    assert read(text) == read(JOB_SHOP)


@pytest.mark.parametrize(
    "text",
    [
        "number of jobs, number of machines, seed, bounds :\n3 2 1 9 9\ntimes :\n3 1 2\n2 4 3\n",
        "3 2\n3 2\n1 4\n2 3\n",
    ],
)
def test_a_flow_shop_has_a_line_for_each_machine_or_for_each_job(text):
    assert read(text) == read("3 2\n1 3 2 2\n1 1 2 4\n1 2 2 3\n")


def test_a_file_of_several_of_taillards_problems_is_refused():
    with pytest.raises(InputError, match="If the file has several"):
        read("jobs, machines\n3 2 1 9 9\ntimes\n3 1 2\n2 4 3\n" * 2)
