"""One browser tab, played by Streamlit's AppTest."""

from streamlit.testing.v1 import AppTest

from capacity_model.locations import APP
from capacity_model.ui.session import services


class Dashboard:
    """`app` is the AppTest. Every step fails the test if the page raises."""

    def __init__(self, title, scenario_id=None):
        self.app = AppTest.from_file(str(APP), default_timeout=60)
        if scenario_id is not None:
            self.app.query_params["scenario"] = str(scenario_id)
        self.go_to(title)

    def go_to(self, title):
        self.app.switch_page(f"pages/{title.lower()}.py")
        return self.run()

    def run(self):
        self.app.run()
        return self._checked()

    def widget(self, kind, label):
        (found,) = [widget for widget in getattr(self.app, kind) if widget.label == label]
        return found

    def click(self, label):
        self.widget("button", label).click()
        return self.run()

    def set(self, kind, label, value):
        """For example `set("number_input", "Gamma", 2)`."""
        self.widget(kind, label).set_value(value)
        return self.run()

    def plan(self):
        """Press Plan, wait for the worker, and return the saved result."""
        self.click("Plan")
        if job := services().planning.running(self.scenario):
            assert job.wait(120)
        self.run()
        assert not services().store.incidents(self.scenario.id)
        return services().store.result(self.scenario)

    @property
    def scenario(self):
        return services().store.get(self.app.session_state["scenario_id"])

    @property
    def text(self):
        """The words on the page and in the sidebar, with Markdown's escapes undone."""
        kinds = ["title", "header", "subheader", "markdown", "caption"]
        kinds += ["info", "success", "warning", "error", "toast"]
        values = [element.value for kind in kinds for element in getattr(self.app, kind)]
        values += [f"{metric.label} {metric.value}" for metric in self.app.metric]
        return "\n".join(values).replace("\\", "").replace("\u2060", "")

    def _checked(self):
        assert not self.app.exception, "\n".join(
            [self.app.exception[0].message, *self.app.exception[0].stack_trace]
        )
        return self
