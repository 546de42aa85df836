import errno
import os
import threading

import pytest

import seawall as sw


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_save_leaves_the_earlier_file_whole(tmp_path, monkeypatch, step):
    def fail(*arguments):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path = tmp_path / "saved"
    path.write_bytes(b"earlier")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(OSError, match=r"No space.*saved"):
        sw.Quantiles().save(path)
    assert path.read_bytes() == b"earlier"
    assert list(tmp_path.iterdir()) == [path]


def test_an_error_names_the_file_that_was_asked_for(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent/saved"):
        sw.Quantiles().save(tmp_path / "absent" / "saved")


def test_a_link_is_followed_and_kept(tmp_path):
    (tmp_path / "link").symlink_to("saved")
    sw.Quantiles(0.5).save(tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert sw.load(tmp_path / "saved").guarantee.epsilon == 0.5


def test_a_pipe_is_written_to_and_read_from(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=sw.Quantiles(0.5).save, args=(pipe,))
    writer.start()
    assert sw.load(pipe).guarantee.epsilon == 0.5
    writer.join()
    assert pipe.is_fifo()
