from concurrent.futures import ThreadPoolExecutor

from demarca.store import accounts
from demarca.store.jobs import claim_next
from demarca.store.tables import JobRow


def queue_jobs(database, name, count, kind="solve"):
    with database.write() as session:
        user = accounts.create_user(session, name, "hash", admin=False)
        for number in range(count):
            session.add(JobRow(owner_id=user.id, kind=kind, name=f"{name}{number}", request={}))
            session.flush()


def claim(database, *, finish=False):
    with database.write() as session:
        job = claim_next(session, ["solve"])
        if job and finish:
            job.state, job.claim = "done", None
        return job and job.name


def test_users_take_turns_at_one_worker_however_long_their_queues(database):
    queue_jobs(database, "a", 4)
    queue_jobs(database, "b", 2)
    order = [claim(database, finish=True) for _ in range(7)]
    assert order == ["a0", "b0", "a1", "b1", "a2", "a3", None]


def test_a_free_worker_goes_to_the_user_with_fewest_jobs_running(database):
    queue_jobs(database, "a", 3)
    assert [claim(database), claim(database)] == ["a0", "a1"]
    queue_jobs(database, "b", 3)
    assert [claim(database), claim(database)] == ["b0", "b1"]


def test_workers_that_claim_at_once_never_get_the_same_job(database):
    queue_jobs(database, "a", 12)
    queue_jobs(database, "other-lane", 1, kind="ingest")
    with ThreadPoolExecutor(6) as pool:
        names = list(pool.map(lambda _: claim(database), range(20)))
    assert sorted(filter(None, names)) == sorted(f"a{number}" for number in range(12))
