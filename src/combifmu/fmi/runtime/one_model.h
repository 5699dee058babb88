/* The record is that of one model. model.c includes this after it has named the model's EQUATIONS. */

static Status initialize_record(Instance *instance) {
    Fault fault;
    int64_t code = (EQUATIONS)->initialize(instance->state->record, &fault);
    return code ? explain(instance, "", EQUATIONS, code, &fault) : STATUS_OK;
}

static Status step_record(Instance *instance, double dt) {
    Fault fault;
    int64_t code = (EQUATIONS)->step(instance->state->record, dt, &fault);
    return code ? explain(instance, "", EQUATIONS, code, &fault) : STATUS_OK;
}
