"""One browser tab, played by Streamlit's AppTest."""

import json

from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from capacity_model.locations import APP
from capacity_model.ui.shell.session import Tab, services


class Dashboard:
    """`app` is the AppTest. Every step fails the test if the page raises."""

    def __init__(self, title, scenario_id=None, browser="mine"):
        self.app = AppTest.from_file(str(APP), default_timeout=60)
        # Or else each AppTest searches every installed package for components, and finds none.
        self.app._bidi_component_manager = BidiComponentManager()
        self.app.session_state["tab"] = Tab(browser=browser)  # AppTest has no cookies
        self._typed = {}  # each table's edits so far, which a browser sends with every run
        if scenario_id is not None:
            self.app.query_params["scenario"] = str(scenario_id)
        self.go_to(title)

    def go_to(self, title):
        self.app.session_state["menu_shown"] = False  # AppTest goes past app.py, like a deep link
        self.app.switch_page(f"pages/{title.lower()}.py")
        return self.run()

    def run(self):
        # AppTest cannot edit a table, so the edits join the widgets' states by hand.
        states = self.app._tree.get_widget_states()
        for table in self.app.data_editor:
            typed = self._typed.get(table.proto.id, _nothing_typed())
            states.widgets.add(id=table.proto.id, string_value=json.dumps(typed))
        self.app._run(states)
        return self._checked()

    def open_tab(self, key, title):
        self.app.session_state[key] = self.app.query_params[key] = title
        return self.run()

    def table(self, name):
        """An editable table as it is drawn, under the titles that the planner sees."""
        titles = {column: title for title, column in self._columns(name).items()}
        return self._editor(name).value.rename(columns=titles)

    def edit(self, name, row, cells):
        """For example `edit("orders", 0, {"Deadline": 3})`."""
        self._edits(name)["edited_rows"].setdefault(row, {}).update(self._by_column(name, cells))
        return self.run()

    def add_row(self, name, cells):
        self._edits(name)["added_rows"].append(self._by_column(name, cells))
        return self.run()

    def delete_row(self, name, row):
        self._edits(name)["deleted_rows"].append(row)
        return self.run()

    def upload(self, file_name, content):
        self.app.file_uploader[0].set_value((file_name, content, "application/octet-stream"))
        return self.run()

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

    def copy_scenario(self):
        """Ends on Decisions, in the copy."""
        return self.go_to("Scenarios").click("Copy scenario").go_to("Decisions")

    def plan(self):
        """Press Plan unless it is up to date or under way, wait, and return the saved result."""
        if any(button.label == "Plan" and not button.disabled for button in self.app.button):
            self.click("Plan")
        if job := services().planning.running(self.scenario):
            assert job.wait(120)
        self.run()
        assert not services().store.incidents(self.scenario.id)
        return services().store.result(self.scenario)

    @property
    def scenario(self):
        return services().store.get(self.app.session_state["tab"].scenario_id)

    @property
    def text(self):
        """The words on the page and in the sidebar, with Markdown's escapes undone."""
        kinds = ["title", "header", "subheader", "markdown", "caption"]
        kinds += ["info", "success", "warning", "error", "toast"]
        values = [element.value for kind in kinds for element in getattr(self.app, kind)]
        values += [f"{metric.label} {metric.value}" for metric in self.app.metric]
        return "\n".join(values).replace("\\", "").replace("\u2060", "")

    def _editor(self, name):
        (found,) = [table for table in self.app.data_editor if table.key.startswith(f"{name}:")]
        return found

    def _edits(self, name):
        return self._typed.setdefault(self._editor(name).proto.id, _nothing_typed())

    def _columns(self, name):
        config = json.loads(self._editor(name).proto.columns)
        return {each["label"]: column for column, each in config.items() if "label" in each}

    def _by_column(self, name, cells):
        return {self._columns(name)[title]: value for title, value in cells.items()}

    def _checked(self):
        assert not self.app.exception, "\n".join(
            [self.app.exception[0].message, *self.app.exception[0].stack_trace]
        )
        return self


def _nothing_typed():
    return {"edited_rows": {}, "added_rows": [], "deleted_rows": []}
