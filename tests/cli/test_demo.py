from tests.harness import Api, eventually, free_port


def test_the_demo_prints_the_examples_plan_and_keeps_serving(deployment):
    port = free_port()
    demo = deployment.start("demo", "--port", port)
    eventually(lambda: "Still serving" in demo.output())

    with Api(f"http://127.0.0.1:{port}") as api:
        job = api.job("latest")
    assert f"{job['result']['objective']:,.0f}" in demo.output()
    assert f"http://127.0.0.1:{port}/jobs/{job['id']}/report" in demo.output()
    assert demo.stop() == 0
    eventually(lambda: demo.family() == [])
